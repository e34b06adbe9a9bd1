// The records in the database. A new field is optional, since earlier releases stored none. Any
// other change needs a new DATABASE_VERSION and a migration.
import type { Chunk } from '../record/chunk.js';
import type { Placement, RolledFile } from '../rolling/contract.js';
import type { LogSpec } from './messages.js';
import type { ConsentChoice, Receipt } from './shipping.js';

/** Which of a writer's batches are committed: all up to `through`, and those in `beyond`. */
export interface WriterProgress {
  through: number;
  beyond: number[];
  /** The highest sequence number in those batches. */
  sequence?: number;
}

/** In `catalog`, under the key 0. */
export interface Head {
  id: 0;
  /** Counts the commits. */
  revision: number;
  lastFileId: number;
  /** Most recent last. */
  writers: Map<string, WriterProgress>;
  drops: Record<string, number>;
  /** How many records each session has stored, deleted ones included. Most recent last. */
  sessionCounts?: Map<string, number>;
  /** Without one, everything is allowed. */
  choice?: ConsentChoice;
  /** Most recent last. They are here since one may come before its log does. */
  receipts?: (Receipt & { time: number })[];
}

/** In `catalog`, under the `file` of its rules. */
export interface StoredLog {
  id: string;
  spec: LogSpec;
  /** Its last record was a line in the wire format. */
  wireFormat?: boolean;
  /** Its archives' places by file id. They overrule the files' own, so that a roll is one write. */
  places?: Map<number, Placement>;
  /** The engine that is shipping it, and until when the others leave that to it. */
  lease?: [owner: string, until: number];
  /** The server has asked to be left alone until then. */
  quietUntil?: number;
  /** Requests are small until then, since one has failed or has had no answer. */
  cautiousUntil?: number;
  /** The last try had no answer, so the next one, in any tab, begins with as little as it can. */
  isUnanswered?: boolean;
  /** The log has a notice that shipping waits, and nothing has been shipped since. */
  isStalled?: boolean;
}

/** In `catalog`, under its id. Positions are numbers of entries, as in `FileInfo`. */
export interface StoredFile extends RolledFile {
  id: number;
  log: string;
  /** A retired file has been pruned, and is only kept until it is shipped. */
  state: 'active' | 'archived' | 'retired';
  /** Its length in UTF-16 units. */
  chars: number;
  start: number;
  end: number;
  records: number;
  /** The shipper's cursor. */
  shipped: number;
  /** The records past the cursor, logspool's own notices and those below `ship.level` aside. */
  unshipped: number;
  /** The entries before this position never leave the device, for want of consent. */
  withheld?: number;
  /** No record in it is older than this. */
  oldest?: number;
  /** It has records from a page that ships, even if the log's last writer doesn't. */
  owed?: boolean;
  /** The time of its last entry, by the page's clock. */
  modified: number;
  /** When it was last written, by the engine's clock. */
  touched: number;
  /** The rows from this position on are small, and will be merged. */
  looseFrom: number;
  looseRows: number;
  /** The rows before this position are compressed. */
  packedTo: number;
}

export type CatalogRecord = Head | StoredLog | StoredFile;

/** In `rows` under `[file, end]`, with its `RowSummary` under the same key in `summaries`. */
export type StoredRow =
  { start: number; chunk: Chunk } | { start: number; gzippedChunk: Uint8Array<ArrayBuffer> };
