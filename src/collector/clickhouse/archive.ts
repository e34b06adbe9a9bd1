import { Refusal, unavailable } from '../refusal.js';
import type { Archive, Page, PageRequest, RecordOrder, Search } from '../search/archive.js';
import type { SessionBrowsers } from '../session-browsers.js';
import { describe } from '../trouble.js';
import { findErrors } from './find-errors.js';
import { allRecords, findRecords } from './find-records.js';
import { findSessions } from './find-sessions.js';
import { Reading } from './reading.js';
import type { RecordsTable } from './table.js';

/** Searches the table that all collectors write to. */
export function clickHouseArchive(
  table: RecordsTable,
  browsers: SessionBrowsers,
  maxSeconds: number,
): Archive {
  async function ask<Row>(
    signal: AbortSignal,
    find: (reading: Reading) => Promise<Page<Row>>,
  ): Promise<Page<Row>> {
    try {
      return await find(new Reading(table, await table.shape(signal), signal, maxSeconds));
    } catch (error) {
      signal.throwIfAborted();
      throw error instanceof Refusal
        ? error
        : unavailable(`ClickHouse can't answer: ${describe(error)}`);
    }
  }

  return {
    kind: 'clickhouse',
    sessions: (search: Search, page: PageRequest) =>
      ask(page.signal, (reading) => findSessions(reading, search, page)),
    errors: (search: Search, page: PageRequest) =>
      ask(page.signal, (reading) => findErrors(reading, search, page)),
    records: (search: Search, page: PageRequest, order: RecordOrder) =>
      ask(page.signal, (reading) => findRecords(reading, search, page, order)),
    async *allRecords(session: string | undefined, signal: AbortSignal) {
      yield* allRecords(new Reading(table, await table.shape(signal), signal), session);
    },
    noteBrowser: (sessions: string[], browser: string) => browsers.note(sessions, browser),
  } as unknown as Archive;
}
