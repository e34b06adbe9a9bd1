import type { ErrorGroup, SessionRow, Subject } from '../../protocol/collector-api.js';
import type { TextConditions } from '../../reading/query/params.js';
import { Refusal } from '../refusal.js';

/** Which records are meant: the common query, and perhaps one group of errors. */
export type Search = TextConditions & { error?: string };

/** Which part of the results is wanted. */
export interface PageRequest {
  limit: number;
  /** The `next` of the page before. */
  cursor?: string;
  /** Ends the search when its time is up. */
  signal: AbortSignal;
}

/** A part of the results. The last one has no `next`. */
export interface Page<Row> {
  rows: Row[];
  next?: string;
}

export type RecordOrder = 'oldest' | 'newest';

/** Where searches run: in the collector's folder, or in ClickHouse. */
export interface Archive {
  readonly kind: 'folder' | 'clickhouse';
  /** The sessions in which a record matches, last heard from first. */
  sessions(search: Search, page: PageRequest): Promise<Page<SessionRow>>;
  /** The kinds of error among the records that match, the most frequent first. */
  errors(search: Search, page: PageRequest): Promise<Page<ErrorGroup>>;
  /** The records that match, each as a line of JSON without its ending. */
  records(search: Search, page: PageRequest, order: RecordOrder): Promise<Page<string>>;
  /** Every record of a session, or of all sessions, as NDJSON cut at line ends. */
  allRecords(session: string | undefined, signal: AbortSignal): AsyncIterable<string | Buffer>;
  /** Hears which browser these sessions run in, before their records are stored. */
  noteBrowser(sessions: Iterable<string>, browser: string): void;
}

/** A page of records ends at about this size, whatever its limit. */
export const MAX_PAGE_BYTES = 16 << 20;

/** The search for every record. */
export const EVERYTHING: Search = { loggers: [], hiddenLoggers: [], mdc: [] };

/** The search for the records of a session or a user. */
export const searchFor = ({ session, mdc = {} }: Subject): Search => ({
  ...EVERYTHING,
  session,
  mdc: Object.entries(mdc),
});

/** Whether every record matches. */
export function isUnfiltered({ loggers, mdc, ...others }: Search): boolean {
  const { session, level, version, from, to, text, error } = others;
  const isSet = (value: unknown): boolean => value !== undefined;
  return (
    !loggers.length && !mdc.length && ![session, level, version, from, to, text, error].some(isSet)
  );
}

/** A place in the results, in a form that fits in a header and a URL. */
export const toCursor = (place: object): string =>
  Buffer.from(JSON.stringify(place)).toString('base64url');

/** Reads a cursor back. `shape` is an example of the place, whose types it must have. */
export function fromCursor<Place extends Record<string, string | number>>(
  cursor: string | undefined,
  shape: Place,
): Place | undefined {
  if (cursor === undefined) return undefined;
  const fits = (value: unknown, example: unknown): boolean =>
    typeof example === 'number' ? Number.isSafeInteger(value) : typeof value === 'string';
  try {
    const place = JSON.parse(Buffer.from(cursor, 'base64url').toString()) as Place;
    if (Object.keys(shape).every((key) => fits(place[key], shape[key]))) return place;
  } catch {
    // Refused below, like any other text that is no cursor.
  }
  throw new Refusal(400, 'cursor must be the Logspool-Next header of the page before');
}

/** How many rows the pages before have had, for results that are paged by counting. */
export const rowsBefore = ({ cursor }: Pick<PageRequest, 'cursor'>): number =>
  Math.max(fromCursor(cursor, { skip: 0 })?.skip ?? 0, 0);

/** A page of a list that is wholly in memory. */
export function pageOf<Row>(rows: Row[], page: Omit<PageRequest, 'signal'>): Page<Row> {
  const start = rowsBefore(page);
  const end = start + page.limit;
  return {
    rows: rows.slice(start, end),
    next: end < rows.length ? toCursor({ skip: end }) : undefined,
  };
}
