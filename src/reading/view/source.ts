// What the viewer needs of a place that records come from. Types only.
import type { FileInfo } from '../../protocol/messages.js';
import type { LogRecord } from '../../record/record.js';
import type { Fields } from '../json-values.js';
import type { Settings, SourceInfo } from '../logs.js';
import type { Resolver } from '../stacks/resolve-stack.js';
import type { RecordTable } from './record-table.js';

/** A file in the browser's store. */
export type StoredFile = FileInfo;

/** A source map as text. `scripts` are the paths that it serves, where its name doesn't tell. */
export interface MapFile {
  path: string;
  text: string;
  scripts?: string[];
}

/** What a source knows besides its records. */
export interface SourceState {
  /** From 0 to 1 until all that was there at the start has been read. */
  progress: number | undefined;
  /** What could not be read, in sentences. */
  warnings: string[];
  /** What was passed over, in sentences. */
  notes?: string[];
  /** Replaces the source's own title. */
  title?: string;
  files?: StoredFile[];
  /** By session, how many records the store has ever held of it, less its notices of drops. */
  everStored?: Map<string, number>;
  /** The logs that were found in files, and how each is read. */
  sources?: SourceInfo[];
  /** An export's description of itself. Untrusted. */
  meta?: Fields;
  /** Records keep coming, which wasn't known at the start. */
  isLive?: boolean;
  /** A live source has lost touch. */
  isOffline?: boolean;
}

/** Where a source puts what it reads. */
export interface Feed {
  table: RecordTable;
  /** The table that this one will replace, when a source is read again. */
  replaced?: RecordTable;
  /** The length of all lines that the page holds, those of other sources included. */
  heldChars(): number;
  /** What the reader has chosen about time zones, patterns and the like. */
  settings: Settings;
  signal: AbortSignal;
  /** Tells that the table has grown, or the state has changed. */
  update(state?: Partial<SourceState>): void;
  /** Asks to be read again into an empty table, which then replaces this one. */
  restart(): void;
}

/** A place that records come from. */
export interface Source {
  title: string;
  /** Records keep coming, so the viewer starts at the end. */
  isLive?: boolean;
  /** What to tell a reader who finds nothing here. */
  emptyHint: string;
  /** Reads until the end or the feed's signal. Rejects in words for the user. */
  read(feed: Feed): Promise<void>;
  /** The session of the page that the viewer is in. */
  ownSession?(): string;
  /** Saves a session's zip. */
  download?(session: string): Promise<unknown>;
  /** It keeps source maps by release, as a collector does. */
  hasMapsByRelease?: boolean;
  /** Resolves a record's stacks with the source maps that it has. */
  resolverFor?(record: LogRecord): Promise<Resolver>;
}
