import type { LogRecord } from '../../record/record.js';
import type { Grouping } from '../facts/grouping.js';
import type { Page, RecordOrder, Search } from './archive.js';
import type { Sql } from './sql.js';

/** A search in which the people and the kinds are told apart from the rest. */
export type Filter = Omit<Search, 'user' | 'error'> & {
  /** A record must belong to each of them. */
  people: string[];
  kinds?: string[];
};

/** A session, and the time by which it is listed. */
export type SessionKey = { session: string; ended: number };

/** Which part of the results is wanted. */
export interface Paging {
  limit: number;
  cursor?: string;
}

/** The records with this signature are no longer of the kind `from`. */
export interface Move {
  signature: string;
  from: string;
  to: string;
}

/** What is written differently for SQLite and ClickHouse. All other SQL is common to both. */
export interface Dialect {
  /** The four tables of `Facts`. */
  spans: Sql;
  people: Sql;
  errors: Sql;
  vitals: Sql;
  /** `session`, and `ended`: the time of its last record. */
  sessions: Sql;
  /**
   * `app`, `environment`, `version`, `first_at`, `last_at` and `first_received`, in any
   * number of rows for a release.
   */
  releases: Sql;
  /** For a row of `sessions AS listed`: whether one of its spans passes. */
  hasSpan(condition: Sql): Sql;
  /** Over spans: how many records they hold, and how many at ERROR or above. */
  recordCount: Sql;
  errorCount: Sql;
  /** For a row of `errors`: its repeats, or 0 if another reporter saw more of the same failure. */
  failures: Sql;
  /** The column `kind` may hold a key in place of the id, so it is only used through these. */
  kindId: Sql;
  isKind(ids: readonly string[]): Sql;
  /** Over vitals: the 75th percentile of `value`, by nearest rank. */
  p75: Sql;
  /** The byte at which `part` begins in `text`, from 1, or 0. */
  placeIn(text: string, part: Sql): Sql;
  /** Running totals of all errors, where the back end keeps them. Their users define the columns. */
  totals?: { byKind: Sql; byRelease: Sql; byAlias: Sql; byTime(stepMs: number): Sql | undefined };
}

/** A back end as one question sees it: its facts, and its records for what no fact tells. */
export interface FactSource extends Dialect {
  readonly grouping: Grouping;
  /** Throws once the question's time is up. */
  rows<Row>(query: Sql): Promise<Row[]>;
  /** The records that match, in the order of their time. */
  records(filter: Filter, paging: Paging, order: RecordOrder): Promise<Page<string>>;
  recordsAfter(filter: Filter, paging: Paging): Promise<Required<Page<string>>>;
  /** The first `limit` sessions in which a record matches. `list` gives those that pass a condition. */
  sessionsWith(filter: Filter, list: ListSessions, limit: number): Promise<SessionKey[]>;
  /** For a row of `errors` that passes `among`: whether its record has the filter's text and MDC. */
  hasContent(filter: Filter, among: Sql): Promise<Sql>;
  /** What `use` makes of the record of each of these links. Those that are gone are left out. */
  readLinks<Result>(
    links: readonly string[],
    use: (record: LogRecord) => Promise<Result>,
  ): Promise<Map<string, Result>>;
  move(moves: readonly Move[]): Promise<void>;
}

/** Lists sessions, last heard from first. */
export type ListSessions = (
  condition: Sql | undefined,
  limit: number,
  after?: SessionKey,
) => Promise<SessionKey[]>;
