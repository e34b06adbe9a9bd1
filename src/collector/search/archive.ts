import type {
  AppRow,
  ErrorGroup,
  ErrorSort,
  ErrorTraits,
  RecordLink,
  ReleaseRow,
  RouteVitals,
  SessionRow,
  Subject,
} from '../../protocol/collector-api.js';
import type { TextConditions } from '../../reading/query/params.js';
import { Refusal } from '../refusal.js';

/** Which records are meant: the common query, and perhaps one person or one kind of error. */
export type Search = TextConditions & { user?: string; error?: string };

/** Which releases are meant, and which of their records. */
export type ReleaseSearch = Pick<Search, 'app' | 'environment' | 'version' | 'from' | 'to'>;

/** Which kinds of error are listed, and in what order. */
export interface KindChoice {
  /** The default is `count`. */
  sort?: ErrorSort;
  ids?: readonly string[];
  exceptIds?: readonly string[];
  /** Whether noise is listed. It always is where `ids` or the search's `error` names it. */
  noise?: boolean;
  /** Only kinds whose first record arrived at this time or later. */
  firstReceivedFrom?: number;
}

/** What the records say of a kind of error. Its state is what people decided. */
export type KindRow = Omit<ErrorGroup, 'state'>;

/** One kind of error in one release. A missing name or version is `''`. Times are in ms. */
export interface KindRelease {
  kind: string;
  app: string;
  version: string;
  count: number;
  first: number;
  last: number;
  lastReceived: number;
  /** The latest record. */
  example: RecordLink;
}

/** Two kinds that are probably one bug. Only one of them has source maps, so nothing can tell for sure. */
export interface LookAlike {
  earlier: string;
  later: string;
}

/** A release, with the times of its first and last record in ms. */
export interface Version {
  app: string;
  version: string;
  first: number;
  last: number;
}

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

/**
 * Where searches run: in the collector's folder, or in ClickHouse. An answer covers every record
 * that was acknowledged before the question. While the index is behind, it waits or is refused.
 */
export interface Archive {
  readonly kind: 'folder' | 'clickhouse';
  /** The sessions in which a record matches, last heard from first. */
  sessions(search: Search, page: PageRequest): Promise<Page<SessionRow>>;
  /** The kinds of error among the records that match. */
  errors(search: Search, page: PageRequest, choice?: KindChoice): Promise<Page<KindRow>>;
  /** The whole history of these kinds, by release. */
  kindReleases(ids: readonly string[], signal: AbortSignal): Promise<KindRelease[]>;
  /** Today's kind of each of these records, by the record's id. Those that are gone are left out. */
  kindsOfRecords(records: readonly RecordLink[], signal: AbortSignal): Promise<Map<string, string>>;
  /** The latest record of each of a kind's signatures, newest first. Late maps may part them. */
  kindExamples(id: string, limit: number, signal: AbortSignal): Promise<RecordLink[]>;
  lookAlikes(ids: readonly string[], signal: AbortSignal): Promise<LookAlike[]>;
  /** What sets the sessions that had a kind of error apart from the app's others. */
  traits(error: string, search: ReleaseSearch, signal: AbortSignal): Promise<ErrorTraits>;
  apps(signal: AbortSignal): Promise<AppRow[]>;
  /** Every release of every app. Those of one app are in their order, oldest first. */
  versions(signal: AbortSignal): Promise<Version[]>;
  /** The newest `limit` releases of each app, newest first. */
  releases(search: ReleaseSearch, page: PageRequest): Promise<ReleaseRow[]>;
  vitals(search: ReleaseSearch, page: PageRequest): Promise<RouteVitals[]>;
  /** The records that match and have arrived since the cursor. With none, only the cursor of now. */
  recordsAfter(search: Search, page: PageRequest): Promise<Required<Page<string>>>;
  /** The records that match, in the order of time, each as a line of JSON without its ending. */
  records(search: Search, page: PageRequest, order: RecordOrder): Promise<Page<string>>;
  /** Every record of a session, or of all sessions, as NDJSON cut at line ends. */
  allRecords(session: string | undefined, signal: AbortSignal): AsyncIterable<string | Buffer>;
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
export function isUnfiltered(search: Search): boolean {
  const isSet = (value: unknown): boolean =>
    Array.isArray(value) ? !!value.length : value !== undefined;
  return !Object.values(search).some(isSet);
}

/** The shape of the cursor of a page of records. */
export const MOMENT = { at: 0, time: 0, id: '' };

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
