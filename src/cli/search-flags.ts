import { warn } from '../collector/trouble.js';
import { invalid } from '../options/check.js';
import { NEXT_PAGE_HEADER, type Subject } from '../protocol/collector-api.js';
import type { Ask } from './remote.js';

const text = { type: 'string' } as const;
const list = { type: 'string', multiple: true } as const;

/** The flags that name a session or a user, for `parseArgs`. */
export const SUBJECT_OPTIONS = { session: list, mdc: list } as const;

/** The filters of a search, for `parseArgs`. */
export const SEARCH_OPTIONS = {
  mdc: list,
  session: text,
  level: text,
  logger: list,
  version: text,
  text,
  error: text,
  from: text,
  to: text,
  limit: text,
} as const;

/** The help for `SEARCH_OPTIONS`. */
export const SEARCH_USAGE = `  --mdc KEY=VALUE    records with this MDC value, such as user=u-17 (may be repeated)
  --session ID       only this session
  --level LEVEL      only this level and above
  --logger NAME      only this logger and those below it (may be repeated)
  --version V        only this release
  --text TEXT        records that hold this text, in any letter case
  --error ID         records of this group, as logspool errors lists them
  --from TIME        ISO 8601, or a while ago: 30m, 12h, 7d
  --to TIME          the same
  --limit N          the most rows to print, or all; default 100`;

/** What `parseArgs` makes of `SEARCH_OPTIONS`. */
export type SearchFlags = { mdc?: string[]; logger?: string[] } & Partial<
  Record<
    'session' | 'level' | 'version' | 'text' | 'error' | 'from' | 'to' | 'limit' | 'reference',
    string
  >
>;

const DEFAULT_LIMIT = 100;
const ROWS_A_PAGE = 5000;
const UNIT_MS: Record<string, number> = { s: 1000, m: 60_000, h: 3_600_000, d: 86_400_000 };

function toPair(flag: string): [key: string, value: string] {
  const [, key, value] = /^([^=]+)=(.+)$/s.exec(flag) ?? [];
  return key && value ? [key, value] : invalid('--mdc', flag, 'KEY=VALUE, such as user=u-17');
}

/** Whom the flags name. A repeat is refused: to go by the last one would pass over the first in silence. */
export function subjectOf(flags: { session?: string[]; mdc?: string[] }): Subject {
  const [session, second] = flags.session ?? [];
  if (second !== undefined) throw new Error('give --session once');
  if (session === '') invalid('--session', session, "a session's id");
  const pairs = (flags.mdc ?? []).map(toPair);
  const mdc = Object.fromEntries(pairs);
  if (Object.keys(mdc).length < pairs.length) throw new Error('give each key of --mdc once');
  return { session, mdc: pairs.length ? mdc : undefined };
}

/** A time without a zone is this machine's, which need not be the collector's. */
function toTime(flag: string, value: string | undefined): string | undefined {
  if (value === undefined || /^\d+$/.test(value)) return value;
  const [, amount, unit = ''] = /^(\d+)([smhd])$/.exec(value) ?? [];
  const time = /^\d{4}-\d\d-\d\d/.test(value)
    ? new Date(value)
    : new Date(Date.now() - Number(amount) * (UNIT_MS[unit] ?? NaN));
  return time.toJSON() ?? invalid(flag, value, 'ISO 8601, or a while ago such as 30m, 12h or 7d');
}

function toParameters(flags: SearchFlags): URLSearchParams {
  const { session, level, version, text, error, reference } = flags;
  const times = { from: toTime('--from', flags.from), to: toTime('--to', flags.to) };
  const parameters = new URLSearchParams();
  for (const [name, value] of Object.entries({
    session,
    level,
    version,
    text,
    error,
    reference,
    ...times,
  })) {
    if (value !== undefined) parameters.set(name, value);
  }
  for (const logger of flags.logger ?? []) parameters.append('logger', logger);
  for (const [key, value] of (flags.mdc ?? []).map(toPair)) parameters.append(`mdc.${key}`, value);
  return parameters;
}

function toLimit(limit: string | undefined): number {
  if (limit === undefined) return DEFAULT_LIMIT;
  if (limit === 'all') return Infinity;
  return /^[1-9]\d*$/.test(limit)
    ? Number(limit)
    : invalid('--limit', limit, 'a number from 1 up, or all');
}

/** One route's search, and how to read its answer. */
export interface Listing<Row> {
  ask: Ask;
  path: string;
  read(response: Response): Promise<Row[]>;
  /** Parameters besides the filters. */
  extra?: Record<string, string>;
}

/** The rows that the flags ask for, a page at a time. */
export async function* pagesOf<Row>(
  listing: Listing<Row>,
  flags: SearchFlags,
): AsyncGenerator<Row[]> {
  const parameters = toParameters(flags);
  for (const [name, value] of Object.entries(listing.extra ?? {})) parameters.set(name, value);
  let left = toLimit(flags.limit);
  while (left > 0) {
    parameters.set('limit', `${Math.min(left, ROWS_A_PAGE)}`);
    const response = await listing.ask(`${listing.path}?${parameters}`);
    const rows = await listing.read(response);
    yield rows;
    const cursor = response.headers.get(NEXT_PAGE_HEADER);
    if (!cursor) return;
    parameters.set('cursor', cursor);
    left -= rows.length;
  }
  warn('there are more; narrow the search, or raise --limit');
}
