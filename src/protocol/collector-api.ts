// What the collector's routes under `api/` take and give. Each needs `Authorization: Bearer TOKEN`.
// Times are ISO 8601. A refusal is `{ "error": "…" }`: 400 for a wrong parameter, 401 for a wrong
// token, 403 for a token that may only read, and 503 for a search that ran out of time.

/**
 * The filters of `api/sessions`, `api/errors` and `api/records`, as URL parameters. A record must
 * pass them all. A session matches when one of its records does.
 */
export interface SearchParameters {
  session?: string;
  /** This level and above. */
  level?: string;
  /** This logger and those below it. May be repeated. */
  logger?: string;
  /** The release: `app.version`. */
  version?: string;
  /** Plain text, in any letter case. */
  text?: string;
  /** ISO 8601, or milliseconds since 1970. Both ends are included. */
  from?: string;
  to?: string;
  /** The `id` of an `ErrorGroup`: only its records. */
  error?: string;
  /** The whole value, as text. */
  [mdc: `mdc.${string}`]: string;
  /** The most rows in the answer. */
  limit?: string;
  /** For the next page: the `NEXT_PAGE_HEADER` of the one before, with the same filters. */
  cursor?: string;
}

/**
 * `GET api/records` gives NDJSON. With no parameter, or only `session`, that is every record.
 * Otherwise it is a page, which may be short or even empty and still have a next one.
 */
export interface RecordParameters extends SearchParameters {
  /** Which records come first. The default is `oldest`. */
  order?: 'oldest' | 'newest';
}

/** The response header that holds the next page's `cursor`. The last page has none. */
export const NEXT_PAGE_HEADER = 'logspool-next';

/** A row of `GET api/sessions`, last heard from first. It tells of the whole session, whatever the filters. */
export interface SessionRow {
  id: string;
  start: string;
  end: string;
  count: number;
  /** How many records are at ERROR or above. */
  errors: number;
  /** Of the last record that has one. */
  app?: Record<string, string>;
  /** Such as `Firefox 140 on Windows`. */
  browser?: string;
  /** Of the last record that has one. */
  mdc?: Record<string, unknown>;
}

/** Counts in equal steps of time. All groups of one answer have the same steps. */
export interface Trend {
  start: string;
  stepMs: number;
  counts: number[];
}

/** A row of `GET api/errors`, the most frequent first: one kind of error, within the filters. */
export interface ErrorGroup {
  id: string;
  type: 'error' | 'hang' | 'crash';
  /** The error's name, or the logger's for a record that holds no error. */
  name: string;
  /** Of the latest record. */
  message: string;
  /** The first frame of the latest record's stack, as the browser wrote it. */
  frame?: string;
  count: number;
  /** How many sessions had it. */
  sessions: number;
  first: string;
  last: string;
  /** The releases that had it, in the order in which they first did. */
  versions: string[];
  trend: Trend;
  /** The latest record, to jump to, and the release whose source maps fit `frame`. */
  example: { session: string; id: string; time: string; version?: string };
}

/** A row of `GET api/uploads`, newest first: a report that a user sent. `?id=` gives its zip. */
export interface UploadRow {
  id: string;
  /** In bytes. */
  size: number;
  /** When it arrived. */
  time: string;
  session?: string;
  /** The user's own words, up to 5,000 characters. The zip has them all. */
  note?: string;
  /** What the report dialog gave the user to quote, such as `7KQ4-M2XP`. */
  reference?: string;
  app?: Record<string, string>;
  browser?: string;
  /** Of its last record that has one. */
  mdc?: Record<string, unknown>;
}

/** The filters of `api/uploads`. `text` looks in the note and the reference. With no `limit`, it lists all. */
export interface UploadParameters extends Omit<SearchParameters, 'level' | 'logger' | 'error'> {
  /** In any letter case, with or without its hyphen. */
  reference?: string;
}

/** `GET api/export` gives a session as a zip like that of `exportSession`. */
export interface ExportParameters {
  session: string;
}

/**
 * A row of `GET api/maps`, which `?version=` narrows to a release. `?id=` gives the map itself.
 * `POST api/maps?version=&path=` keeps the map in the body, and answers with its row. Each
 * `script=` adds a path to its `scripts`.
 */
export interface MapRow {
  id: string;
  version: string;
  /** The map's path within the build's folder, such as `assets/cart/index.js.map`. */
  path: string;
  /** The paths within that folder that its script may have. */
  scripts: string[];
  debugId?: string;
  /** In bytes. */
  size: number;
  time: string;
}

/** Whom an order or an erasure is about: one session, or whoever has all of these MDC values. */
export interface Subject {
  session?: string;
  mdc?: Record<string, string>;
}

/** What is asked of a page. `level: null` withdraws a level order. */
export type OrderAction =
  { type: 'level'; logger?: string; level: string | null } | { type: 'roll' } | { type: 'pull' };

/** The body of `POST api/orders`. `minutes` is how long it stands: by default an hour, or a week for a pull or an order by MDC. */
export type OrderBody = Subject & OrderAction & { minutes?: number };

/** The answer to `POST api/orders`, and a row of `GET api/orders`. */
export type OrderRow = Subject & OrderAction & { expires: string };

/** The answer to `POST api/erase`, whose body is a `Subject`. */
export interface Erasure {
  /** What went, from each place. */
  removed: { place: string; count: number; unit: 'records' | 'reports' | 'orders' }[];
  /** Places that may hold copies, and that the collector can't change. */
  unreached: { place: string; reason: string }[];
  /** Places that failed this time. Erasing again is safe. */
  failed: { place: string; reason: string }[];
}

/** `GET api/access`: what this token may do, and what this collector can. */
export interface AccessInfo {
  /** Whether it may give orders, add maps and erase. */
  mayChange: boolean;
  /** Where searches run. With `none`, only `api/tail` has records. */
  storage: 'folder' | 'clickhouse' | 'none';
}
