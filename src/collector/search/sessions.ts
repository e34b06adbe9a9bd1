import type { SessionRow } from '../../protocol/collector-api.js';
import { iso, unstamped } from '../facts/time.js';
import { userOf } from '../../reading/users.js';
import { fromCursor, type Page, toCursor } from './archive.js';
import type { FactSource, Filter, ListSessions, Paging, SessionKey } from './fact-source.js';
import { asksForContent, matchingErrors, ofPeople, spanCondition } from './filter.js';
import { allOf, sql } from './sql.js';

type Totals = Record<'session' | 'app_text' | 'browser_text' | 'mdc_text' | 'user_text', string> &
  Record<'started' | 'ended' | 'record_count' | 'error_count', number>;

const valueOf = <Value>(text: string): Value | undefined =>
  text ? unstamped<Value>(text).value : undefined;

async function describe(source: FactSource, filter: Filter, ids: string[]): Promise<SessionRow[]> {
  const totals = await source.rows<Totals>(sql`
    SELECT session, min(first_at) AS started, max(last_at) AS ended,
      ${source.recordCount} AS record_count, ${source.errorCount} AS error_count,
      max(last_app) AS app_text, max(last_browser) AS browser_text, max(last_mdc) AS mdc_text,
      max(CASE WHEN user <> '' THEN last_mdc ELSE '' END) AS user_text
    FROM ${source.spans} WHERE session IN ${ids} AND ${ofPeople(source, filter)}
    GROUP BY session ORDER BY ended DESC, session DESC`);
  return totals.map((row) => ({
    id: row.session,
    start: iso(row.started),
    end: iso(row.ended),
    count: row.record_count,
    errors: row.error_count,
    user: userOf(valueOf(row.user_text)),
    app: valueOf(row.app_text),
    browser: valueOf<string>(row.browser_text) || undefined,
    mdc: valueOf(row.mdc_text),
  }));
}

/** Lists the sessions that have a span which may match, from the cursor on. */
function lister(source: FactSource, filter: Filter, start: SessionKey | undefined): ListSessions {
  const { session, people, from } = filter;
  const sessions = people.length
    ? sql`(SELECT session, max(last_at) AS ended FROM ${source.spans}
        WHERE ${ofPeople(source, filter)} GROUP BY session)`
    : source.sessions;
  return (condition, limit, after = start) => {
    const where = allOf(
      session !== undefined && sql`session = ${session}`,
      from !== undefined && sql`ended >= ${from}`,
      after && sql`(ended, session) < (${after.ended}, ${after.session})`,
      condition,
      source.hasSpan(spanCondition(source, filter)),
    );
    return source.rows(sql`SELECT session, ended FROM ${sessions} AS listed WHERE ${where}
      ORDER BY ended DESC, session DESC LIMIT ${limit}`);
  };
}

/** A span knows its first and last time and its highest level, but not which record had which. */
function spansTell(filter: Filter): boolean {
  const { loggers, level, from, to } = filter;
  const bounds = [level, from, to].filter((it) => it !== undefined);
  return !asksForContent(filter) && !loggers.length && bounds.length < 2;
}

/** The sessions in which a record matches, last heard from first. */
export async function findSessions(
  source: FactSource,
  filter: Filter,
  { limit, cursor }: Paging,
): Promise<Page<SessionRow>> {
  const list = lister(source, filter, fromCursor(cursor, { ended: 0, session: '' }));
  async function find(count: number): Promise<SessionKey[]> {
    if (!filter.kinds) {
      return spansTell(filter) ? list(undefined, count) : source.sessionsWith(filter, list, count);
    }
    const errors = await matchingErrors(source, filter);
    return list(sql`session IN (SELECT session FROM ${source.errors} WHERE ${errors})`, count);
  }
  const found = await find(limit + 1);
  const ids = found.slice(0, limit).map(({ session }) => session);
  const last = found.length > limit ? found[limit - 1] : undefined;
  return {
    rows: ids.length ? await describe(source, filter, ids) : [],
    next: last && toCursor(last),
  };
}
