import type { SessionRow } from '../../protocol/collector-api.js';
import {
  fromCursor,
  type Page,
  type PageRequest,
  type Search,
  toCursor,
} from '../search/archive.js';
import { briefFields } from '../search/brief-fields.js';
import { literal, literals } from './client.js';
import { IS_AT_ERROR_LEVEL } from './conditions.js';
import type { Reading } from './reading.js';
import { fromJson } from './row.js';

type Totals = Record<
  'session' | 'first' | 'last' | 'records' | 'errors' | 'last_app' | 'last_browser' | 'last_mdc',
  string
>;

const iso = (time: string): string => new Date(Number(time)).toISOString();

function toSessionRow(totals: Totals): SessionRow {
  return {
    id: totals.session,
    start: iso(totals.first),
    end: iso(totals.last),
    count: Number(totals.records),
    errors: Number(totals.errors),
    app: briefFields(fromJson(totals.last_app)),
    browser: totals.last_browser || undefined,
    mdc: briefFields(fromJson(totals.last_mdc)),
  };
}

async function describeSessions(reading: Reading, ids: string[]): Promise<SessionRow[]> {
  if (!ids.length) return [];
  const lastOf = (column: string): string =>
    reading.shape.has(column)
      ? `argMaxIf(${column}, (time_ms, length(id), id), ${column} != '')`
      : "''";
  // Counting ids leaves out repeats that are not merged yet.
  const totals = await reading.rows<Totals>(`
    SELECT session, min(time_ms) AS first, max(time_ms) AS last,
      uniqExact(id) AS records, uniqExactIf(id, ${IS_AT_ERROR_LEVEL}) AS errors,
      ${lastOf('app')} AS last_app, ${lastOf('browser')} AS last_browser, ${lastOf('mdc')} AS last_mdc
    FROM ${reading.table} WHERE session IN ${literals(ids)}
    GROUP BY session ORDER BY last DESC, session DESC`);
  return totals.map(toSessionRow);
}

/** A page of sessions. Pages go by the time of each session's last record that matches. */
export async function findSessions(
  reading: Reading,
  search: Search,
  { limit, cursor }: PageRequest,
): Promise<Page<SessionRow>> {
  const after = fromCursor(cursor, { time: 0, session: '' });
  const having = after
    ? `HAVING last < ${after.time} OR (last = ${after.time} AND session < ${literal(after.session)})`
    : '';
  const found = await reading.rows<{ session: string; last: string }>(`
    SELECT session, max(time_ms) AS last FROM ${reading.table} WHERE ${await reading.where(search)}
    GROUP BY session ${having} ORDER BY last DESC, session DESC LIMIT ${limit + 1}`);
  const end = found.length > limit ? found[limit - 1] : undefined;
  const ids = found.slice(0, limit).map(({ session }) => session);
  return {
    rows: await describeSessions(reading, ids),
    next: end && toCursor({ time: Number(end.last), session: end.session }),
  };
}
