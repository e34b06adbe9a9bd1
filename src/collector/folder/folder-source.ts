import { recordTest } from '../../reading/query/conditions.js';
import type { Grouping } from '../facts/grouping.js';
import type { Location } from '../facts/rows.js';
import { unstamped } from '../facts/time.js';
import { EVERYTHING } from '../search/archive.js';
import type {
  Dialect,
  FactSource,
  Filter,
  ListSessions,
  SessionKey,
} from '../search/fact-source.js';
import { spanCondition } from '../search/filter.js';
import { allOf, raw, type Sql, sql } from '../search/sql.js';
import { findRecords, findRecordsAfter } from './find-records.js';
import { BLOCK_BYTES } from './indexer.js';
import { type Folder, mayHaveMdc, PLACE, placeOf, Scanner } from './scanner.js';
import { GRAINS_MS } from './schema.js';
import { readRecordAt } from './stored-lines.js';
import { type Block, moveErrors } from './write-facts.js';

const SESSIONS_A_STEP = 2000;

export const SQLITE: Dialect = {
  spans: raw('spans'),
  people: raw('people'),
  errors: raw('errors'),
  vitals: raw('vitals'),
  // Each session's last span, so that the newest sessions come straight from an index.
  sessions: raw(`(SELECT session, last_at AS ended FROM spans AS own WHERE NOT EXISTS (
    SELECT 1 FROM spans WHERE session = own.session AND (+last_at, +rowid) > (own.last_at, own.rowid)))`),
  releases: raw('releases'),
  hasSpan: (condition) => sql`EXISTS (
    SELECT 1 FROM spans INDEXED BY sqlite_autoindex_spans_1 WHERE session = listed.session AND ${condition})`,
  recordCount: raw('sum(records)'),
  errorCount: raw('sum(errors)'),
  failures: raw('failures'),
  kindId: raw(
    '(SELECT kind_id FROM (SELECT kind AS number, kind_id FROM kinds) WHERE number = kind)',
  ),
  isKind: (ids) => sql`kind IN (SELECT kind FROM kinds WHERE kind_id IN ${ids})`,
  p75: raw('p75(json_group_array(value))'),
  placeIn: (text, part) => sql`instr(CAST(${text} AS BLOB), CAST(${part} AS BLOB))`,
  totals: {
    byKind: raw(`(SELECT kind, app, noise, total, session_count, user_count, first_at, last_at,
      first_received, '' AS latest FROM kinds)`),
    byRelease: raw('kind_releases'),
    byAlias: raw('kind_aliases'),
    byTime(stepMs) {
      const grain = GRAINS_MS.find((ms) => stepMs % ms === 0);
      return grain ? sql`(SELECT * FROM kind_times WHERE grain = ${grain})` : undefined;
    },
  },
};

function checkTime({ isLate }: Folder): void {
  if (isLate()) throw new Error("the question's time is up");
}

/** Goes through the sessions that may match in their order, and reads the blocks that they are in. */
async function sessionsWith(
  folder: Folder,
  filter: Filter,
  list: ListSessions,
  limit: number,
): Promise<SessionKey[]> {
  const scanner = new Scanner(folder, filter);
  const matched = new Set<string>();
  const scanned = new Set<string>();
  const found: SessionKey[] = [];
  const hasMdc = filter.mdc.length
    ? sql`session IN (SELECT session FROM spans WHERE ${mayHaveMdc(filter)})`
    : undefined;
  let after: SessionKey | undefined;
  while (found.length < limit) {
    const candidates = await list(hasMdc, Math.min(SESSIONS_A_STEP, limit + scanned.size), after);
    if (!candidates.length) break;
    const open = candidates
      .map(({ session }) => session)
      .filter((session) => !matched.has(session));
    const blocks = folder.database.select<Block>(sql`
      SELECT * FROM blocks JOIN (
        SELECT part AS file, first_position / ${BLOCK_BYTES} AS low, max(last_position) / ${BLOCK_BYTES} AS high
        FROM spans INDEXED BY sqlite_autoindex_spans_1
        WHERE ${allOf(sql`session IN ${open}`, spanCondition(SQLITE, filter))} GROUP BY file, low
      ) ON part = file AND number BETWEEN low AND high
      WHERE ${scanner.blockCondition} GROUP BY part, number`);
    for (const block of blocks) {
      const place = placeOf(block.part, block.number);
      if (scanned.has(place)) continue;
      checkTime(folder);
      scanned.add(place);
      for (const { session } of await scanner.scan(block, (it) => !matched.has(it)))
        matched.add(session);
    }
    found.push(...candidates.filter(({ session }) => matched.has(session)));
    after = candidates.at(-1);
  }
  return found.slice(0, limit);
}

function hasContent(folder: Folder, filter: Filter, among: Sql): Sql {
  const { database, files } = folder;
  const passes = recordTest({ ...EVERYTHING, text: filter.text, mdc: filter.mdc });
  const byFile = database.select<{ part: number; positions: string }>(sql`
    SELECT part, json_group_array(position) AS positions FROM errors
    WHERE ${among} AND ${mayHaveMdc(filter)} GROUP BY part`);
  const places = byFile.flatMap(({ part, positions }) => {
    const isMatch = (position: number): boolean => {
      checkTime(folder);
      const record = readRecordAt(files.get(part)?.path ?? '', position);
      return !!record && passes(record);
    };
    return (JSON.parse(positions) as number[]).filter(isMatch).map((it) => placeOf(part, it));
  });
  return sql`${PLACE} IN ${places}`;
}

export function folderSource(folder: Folder, grouping: Grouping): FactSource {
  const { database, files } = folder;
  return {
    ...SQLITE,
    grouping,
    async rows(query) {
      checkTime(folder);
      return database.select(query);
    },
    records: (filter, paging, order) => findRecords(folder, filter, paging, order),
    recordsAfter: (filter, paging) => findRecordsAfter(folder, filter, paging),
    sessionsWith: (filter, list, limit) => sessionsWith(folder, filter, list, limit),
    hasContent: async (filter, among) => hasContent(folder, filter, among),
    async readLinks(links, use) {
      const results = new Map<string, Awaited<ReturnType<typeof use>>>();
      for (const link of links) {
        const [, part, position] = unstamped<Location>(link).value;
        const record = readRecordAt(files.get(part)?.path ?? '', position);
        if (record) results.set(link, await use(record));
      }
      return results;
    },
    move: async (moves) => database.transaction(() => moveErrors(database, moves)),
  };
}
