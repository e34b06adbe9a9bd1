// The protocol between the page and the worker. Types only.
import type { Chunk } from '../record/chunk.js';
import type { RollingRules } from '../rolling/contract.js';
import type { HealthMessage, Heartbeat } from './health.js';
import type {
  ConsentChoice,
  Receipt,
  ShippingCommands,
  ShippingMessage,
  ShippingSettings,
  ShipSpec,
} from './shipping.js';

export type { Order, ShipSpec } from './shipping.js';

/** A log: an active file and its archives. Plain JSON. */
export interface LogSpec {
  rules: RollingRules;
  ship?: ShipSpec;
  /** Set while the user allows less than shipping. */
  consent?: 'store' | 'none';
  /** The last choice that the page knew of, which the store takes over before it writes. */
  choice?: ConsentChoice;
}

/**
 * - `open`: make sure that there is an active file.
 * - `roll`: roll now, unless the active file holds no record.
 * - `tick`: roll if a record of this time would.
 * - `truncate`: empty the active file.
 * - `header`: write the header, unless it is all that the active file holds.
 * - `footer`: write the footer.
 */
export type Command = 'open' | 'roll' | 'tick' | 'truncate' | 'header' | 'footer';

/** Records for one log, or a command. */
export interface Part {
  log: LogSpec;
  time: number;
  /** Written at the start of each file that this part begins, and the end of each that it rolls. */
  header?: string;
  footer?: string;
  chunk?: Chunk;
  command?: Command;
}

/** What is committed as a whole, and only once however often it arrives. Plain JSON. */
export interface Batch {
  /** The version of this format, since a batch may wait in storage for a later release. */
  format: 1;
  writer: string;
  /** Counts the writer's batches from 1. */
  number: number;
  /** The writer's batches up to this number are known to be committed. */
  confirmed: number;
  parts: Part[];
  /** For records in it that the server has taken already. Only release 0.2 stored these. */
  receipts?: Receipt[];
}

/** A batch that a page has left in localStorage. */
export interface LeftBehind {
  key: string;
  json: string;
}

/** The page's settings that are not any one log's. */
export interface EngineSettings extends ShippingSettings {
  maxBytes: number;
  maxAgeMs: number;
  /** The logs that the page has open, and so ships. */
  logs: LogSpec[];
  /** For the notices that the engine writes. */
  session: string;
  /** `configure`'s `app`, for the resource of OTLP requests. */
  app?: Readonly<Record<string, string>>;
}

/** The engine's part of `status()`. */
export interface EngineStatus {
  storage: 'indexeddb' | 'memory';
  storedBytes: number;
  unshipped: number;
  /** The records that this engine has dropped, by reason. */
  drops: Record<string, number>;
}

/** The watermark, which says how far the page's batches have come. */
export interface Progress {
  /** The batches up to this number are in the store. */
  committed: number;
  /** Those after this number are only in memory, and wait for a database that is lost. */
  durable: number;
  status: EngineStatus;
}

/** What the engine tells the page, or with `headers` asks it. */
export type HostMessage =
  /** The first thing that a worker says, and its answer to `ping`. */
  | { type: 'alive' }
  /** These keys of localStorage, which `adopt` was given, are of no more use. */
  | { type: 'adopted'; keys: string[] }
  | ({ type: 'progress' } & Progress)
  /** The batches after the watermark and up to number `through` could not be stored. */
  | { type: 'failed'; through: number; cause: unknown }
  | { type: 'problem'; what: string; cause: string }
  | ShippingMessage
  | HealthMessage;

/** What a worker posts. The page answers a `question` by its number. */
export type WorkerMessage = (HostMessage & { question?: number }) | { type: 'closed' };

/** The page, as the engine sees it. Only `headers` has an answer. */
export type Host = (message: HostMessage) => Promise<Record<string, string> | void>;

/** A stored file. Its entries are numbered from 0, and keep their numbers. */
export interface FileInfo {
  /** Never changes, and is higher for a newer file. */
  id: number;
  name: string;
  log: string;
  active: boolean;
  /** It has rolled out of the list of files, and is kept until it is shipped. Its name is stale. */
  retired: boolean;
  /** In UTF-8 bytes, before any compression. */
  size: number;
  /** The number of its first entry: 0, unless the size cap has cut its beginning off. */
  start: number;
  /** The number after its last entry's. */
  end: number;
  records: number;
  /** Records that wait to be shipped; undefined if its log doesn't ship. */
  unshipped: number | undefined;
  /** The time of its last entry. */
  modified: number;
}

/** A session's records in one row. */
export type Span = [session: string, firstTime: number, lastTime: number, count: number];

/** What a row holds, without its text: the entries from `start` up to `end`. */
export interface RowSummary {
  file: number;
  start: number;
  end: number;
  size: number;
  spans: Span[];
  /** A record is in this row twice, or also ends the row before (additivity can do that). */
  repeats?: boolean;
}

/** A file's entries from number `start` on. */
export interface Row {
  start: number;
  chunk: Chunk;
}

/** The store, as `logspool/store` uses it. */
export interface StoreAccess {
  /** All files, oldest first. */
  files(): Promise<FileInfo[]>;
  /** The summaries of all rows, by file and position. May name files that `files` leaves out. */
  summaries(): Promise<RowSummary[]>;
  /**
   * Up to `limit` rows, from the one that holds entry `from`; none past the end. Rows are merged
   * over time, so the first may begin before `from`.
   */
  rows(file: number, from: number, limit: number): Promise<Row[]>;
  /** Deletes the files of that name, and says whether there was one. */
  deleteFile(name: string): Promise<boolean>;
  /** Deletes every record, shipped or not. */
  clear(): Promise<void>;
  /** Applies the user's choice to all tabs, unless the store knows a later one. */
  choose(choice: ConsentChoice): Promise<void>;
  /** The records dropped from this store since it was made or cleared, by reason. */
  drops(): Promise<Record<string, number>>;
  /** How many records the session has stored, deleted ones included and logspool's notices aside. */
  countEverStored(session: string): Promise<number>;
}

/**
 * What the page tells the engine with no answer, which is all that logging needs. The engine takes
 * these in order, and tells its host of any failure.
 */
export interface OneWay {
  configure(settings: EngineSettings): void;
  /** Commits the batch. A `progress` message says so within a few seconds. */
  append(batch: Batch): void;
  /** Someone waits: says at once when the batches so far are committed. */
  confirm(): void;
  /** Saves batches by the shortest way, for whichever tab comes next. */
  rescue(batches: Batch[]): void;
  /** Commits what pages left behind: these batches, and those that were rescued. */
  adopt(found: LeftBehind[]): void;
  /** Notes records that the page has seen the server take, so that they are not sent again. */
  acknowledge(receipt: Receipt): void;
  /** Looks for something to ship after that delay, and cuts any back-off short if it is 0. */
  wake(delayMs: number): void;
  /** The page is about to be frozen, which must not find the engine setting up a transaction. */
  pause(): void;
  /** Has the engine say at once that it is `alive`. */
  ping(): void;
  /** Begins, answers or ends the watch for hangs. */
  watchPage(heartbeat: Heartbeat): void;
}

/** The worker's interface. The same engine runs in the page when no worker can. */
export interface Engine extends OneWay, StoreAccess, Omit<ShippingCommands, 'acknowledge'> {
  /** Ships all that is committed, and rejects if the server doesn't take it. */
  ship(): Promise<EngineStatus>;
  /** Finishes the work under way and closes the database. */
  close(): Promise<void>;
}

/** Makes an engine in this thread, on the database of that name. */
export type CreateEngine = (host: Host, storageName: string) => Engine;
