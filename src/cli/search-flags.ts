import { warn } from '../collector/errors.js';
import { invalid } from '../options/check.js';
import { NEXT_PAGE_HEADER, type Subject } from '../protocol/collector-api.js';
import type { Ask } from './remote.js';

const text = { type: 'string' } as const;
const list = { type: 'string', multiple: true } as const;

/** The flags that name a session or a user, for `parseArgs`. */
export const SUBJECT_OPTIONS = { session: list, user: list, mdc: list } as const;

/** The filters of a search, for `parseArgs`. */
export const SEARCH_OPTIONS = {
  user: text,
  mdc: list,
  session: text,
  app: text,
  environment: text,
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
export const SEARCH_USAGE = `  --user NAME        a person's visits, by their id, name or address in the MDC
  --mdc KEY=VALUE    records with this MDC value, such as order=17 (may be repeated)
  --session ID       only this session
  --app NAME         only this app
  --environment E    only this environment
  --level LEVEL      only this level and above
  --logger NAME      only this logger and those below it (may be repeated)
  --version V        only this release
  --text TEXT        records that hold this text, in any letter case
  --error ID         records of this kind, as logspool errors lists them
  --from TIME        ISO 8601, or a while ago: 30m, 12h, 7d
  --to TIME          the same
  --limit N          the most rows to print, or all; default 100`;

/** The flags that become the URL parameters of the same name. */
const PLAIN_FLAGS = [
  ...(['user', 'session', 'app', 'environment', 'version', 'level', 'text', 'error'] as const),
  ...(['reference', 'state', 'sort'] as const),
];

/** What `parseArgs` makes of `SEARCH_OPTIONS`, and of a list's own flags. */
export type SearchFlags = { mdc?: string[]; logger?: string[]; noise?: boolean } & Partial<
  Record<(typeof PLAIN_FLAGS)[number] | 'from' | 'to' | 'limit', string>
>;

const DEFAULT_LIMIT = 100;
const ROWS_A_PAGE = 5000;
const UNIT_MS: Record<string, number> = { s: 1000, m: 60_000, h: 3_600_000, d: 86_400_000 };

function toPair(flag: string): [key: string, value: string] {
  const [, key, value] = /^([^=]+)=(.+)$/s.exec(flag) ?? [];
  return key && value ? [key, value] : invalid('--mdc', flag, 'KEY=VALUE, such as order=17');
}

/** Whom the flags name. A repeat is refused: to go by the last one would pass over the first in silence. */
export function subjectOf(flags: { session?: string[]; user?: string[]; mdc?: string[] }): Subject {
  const [session, second] = flags.session ?? [];
  if (second !== undefined) throw new Error('give --session once');
  if (session === '') invalid('--session', session, "a session's id");
  const [user, secondUser] = flags.user ?? [];
  if (secondUser !== undefined) throw new Error('give --user once');
  if (user === '') invalid('--user', user, "a user's id, name or address");
  const pairs = [...(user ? [`user=${user}`] : []), ...(flags.mdc ?? [])].map(toPair);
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

/** The filters among the flags, as a route takes them. */
export function toParameters(flags: SearchFlags): URLSearchParams {
  const parameters = new URLSearchParams();
  for (const name of PLAIN_FLAGS) {
    const value = flags[name];
    if (value !== undefined) parameters.set(name, value);
  }
  for (const name of ['from', 'to'] as const) {
    const time = toTime(`--${name}`, flags[name]);
    if (time !== undefined) parameters.set(name, time);
  }
  if (flags.noise) parameters.set('noise', 'true');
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
