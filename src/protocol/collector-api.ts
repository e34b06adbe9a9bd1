// What the collector's routes under `api/` take and give. Each needs `Authorization: Bearer TOKEN`.
// Times are ISO 8601. A refusal is `{ "error": "…" }`: 400 for a wrong parameter, 401 for a wrong
// token, 403 for a token that may only read, and 503 for a search that ran out of time.

/**
 * The filters of `api/sessions`, `api/errors` and `api/records`, as URL parameters. A record must
 * pass them all. A session matches when one of its records does.
 */
export interface SearchParameters {
  session?: string;
  /**
   * A person, under any of the usual MDC keys: their visits, less the records that carry another
   * user. `mdc.user`, `mdc.email` and the like mean the same.
   */
  user?: string;
  /** `app.name`. */
  app?: string;
  /** `app.environment`. */
  environment?: string;
  /** This level and above. */
  level?: string;
  /** This logger and those below it. May be repeated. */
  logger?: string;
  /** The release: `app.version`. */
  version?: string;
  /** Plain text, in any letter case. */
  text?: string;
  /**
   * ISO 8601, or milliseconds since 1970. Both ends are included. Here and in every row, a record
   * counts at its own time if that is plausible, and else at its arrival.
   */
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

/**
 * `GET api/live` gives as NDJSON the records that have arrived since `cursor`, and always has a
 * `NEXT_PAGE_HEADER`. With no cursor it gives no record, and the cursor of this moment. A record may
 * come twice. An answer with records may have more behind it, so ask again at once.
 */
export type LiveParameters = SearchParameters;

/** The response header that holds the next page's `cursor`. The last page has none. */
export const NEXT_PAGE_HEADER = 'logspool-next';

/**
 * A row of `GET api/sessions`, last heard from first. It tells of the whole session, or under the
 * filter `user` of that person's part of it.
 */
export interface SessionRow {
  id: string;
  start: string;
  end: string;
  count: number;
  /** How many records are at ERROR or above. */
  errors: number;
  /** Of the last record that has one. */
  user?: string;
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

/** What people decided about a kind of error. A resolved one that has come back is `regressed`. */
export type ErrorState = 'open' | 'resolved' | 'regressed' | 'ignored';

/** Which kinds come first: the last to appear, the last to occur, the most frequent, or those of most users. */
export type ErrorSort = 'new' | 'recent' | 'count' | 'users';

/** The parameters of `GET api/errors`. */
export interface ErrorParameters extends SearchParameters {
  /** The default is what needs attention: `open` and `regressed`. */
  state?: ErrorState | 'all';
  /** The default is `count`. */
  sort?: ErrorSort;
  /** `true` also lists errors that are not the app's own. */
  noise?: 'true' | 'false';
}

/** Names one record, to jump to. `version` is the release whose source maps fit it. */
export interface RecordLink {
  session: string;
  id: string;
  time: string;
  version?: string;
}

/** A line of the app's source. */
export interface SourcePlace {
  source: string;
  line: number;
  column: number;
  function?: string;
  /** The text of that line, if the map holds the source. */
  code?: string;
}

/**
 * A row of `GET api/errors`: one kind of error. `first`, `firstReceived`, `firstRecord` and
 * `versions` tell of its whole history, and the rest of the records within the filters.
 */
export interface ErrorGroup {
  id: string;
  state: ErrorState;
  type: 'error' | 'hang' | 'crash';
  /** `app.name`. */
  app?: string;
  /** The error's name, or the logger's for a record that holds no error. */
  name: string;
  /** Of the latest record. */
  message: string;
  /** The app's own first frame in the latest record's stack, as the browser wrote it. */
  frame?: string;
  /** Where that frame is in the source, if the collector has its map. */
  place?: SourcePlace;
  /** Why it is not the app's own error. */
  noise?: 'extension' | 'cross-origin' | 'crawler' | 'cancelled';
  /** How often it happened. Folded repeats count, and a failure that is logged twice counts once. */
  count: number;
  /** How many sessions had it. */
  sessions: number;
  /** How many known users had it. */
  users: number;
  first: string;
  last: string;
  /** When its first record arrived, and that record. */
  firstReceived: string;
  firstRecord: RecordLink;
  /** The releases that had it, oldest first. */
  versions: string[];
  trend: Trend;
  /** The latest record. */
  example: RecordLink;
}

/** Something that far more of a kind's sessions have than the app's other sessions. */
export interface Trait {
  /** A `step` is something that the user did before the error. */
  type: 'release' | 'browser' | 'route' | 'mdc' | 'step';
  /** The MDC's key. */
  key?: string;
  value: string;
  /** From 0 to 1: among the kind's sessions, and among the others. */
  share: number;
  otherShare: number;
}

/** `GET api/traits?error=ID`, which also takes `environment`, `version`, `from` and `to`. */
export interface ErrorTraits {
  /** How many sessions were compared. Of very many, they are a sample. */
  sessions: number;
  otherSessions: number;
  /** The strongest first. Empty if the numbers are too small, or chance explains them. */
  traits: Trait[];
}

/** A row of `GET api/apps`, by name. Records with no `app.name` have the name `''`. */
export interface AppRow {
  app: string;
  environments: string[];
  /** The time of its latest record. */
  last: string;
}

/** By the vital's name, such as `LCP`. Each measurement counts once, with its last value. */
export type Vitals = Record<string, { p75: number; count: number }>;

/** The parameters of `GET api/releases` and `GET api/vitals`. */
export type ReleaseParameters = Pick<
  SearchParameters,
  'app' | 'environment' | 'version' | 'from' | 'to' | 'limit'
>;

/** A row of `GET api/releases`, newest first. `limit` counts for each app, and is 20 by default. */
export interface ReleaseRow {
  app: string;
  version: string;
  /** The app's release before this one. */
  previous?: string;
  first: string;
  last: string;
  /** The sessions that shipped their whole log, on which the shares rest. If `withheld`, all. */
  sessions: number;
  /** The sessions that are left out, since they shipped only a part, such as their errors. */
  partialSessions: number;
  /** The known users in all of its sessions. */
  users: number;
  /** How many of `sessions` had an error, a hang or a crash. Noise doesn't count. */
  errorSessions: number | null;
  /** How many of `sessions` had a hang or a crash. */
  crashSessions: number | null;
  /** Why those two are null. */
  withheld?: string;
  /** How many kinds of error no earlier release had. */
  newErrors: number;
  vitals: Vitals;
}

/** A row of `GET api/vitals`: one route in one release. The most measured come first. */
export interface RouteVitals {
  app: string;
  version: string;
  /** Such as `/orders/:id`. Empty for records that name no route. */
  route: string;
  vitals: Vitals;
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
  /** `app.name`. A map with none fits any app. */
  app?: string;
  /** Empty for a map that is found by its debug id alone. */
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

/**
 * Whom an order or an erasure is about: one session, or whoever has all of these MDC values. A value
 * under `user`, `email` or another usual key names a person, under whichever of those keys.
 */
export interface Subject {
  session?: string;
  mdc?: Record<string, string>;
}

/** A subject in a request. `user` is short for `mdc: { user }`. */
export type SubjectBody = Subject & { user?: string };

/** What is asked of a page. `level: null` withdraws a level order. */
export type OrderAction =
  { type: 'level'; logger?: string; level: string | null } | { type: 'roll' } | { type: 'pull' };

/** The body of `POST api/orders`. `minutes` is how long it stands: by default an hour, or a week for a pull or an order by MDC. */
export type OrderBody = SubjectBody & OrderAction & { minutes?: number };

/** The answer to `POST api/orders`, and a row of `GET api/orders`. */
export type OrderRow = Subject & OrderAction & { expires: string; given?: string };

/** The answer to `POST api/erase`, whose body is a `SubjectBody`. */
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
