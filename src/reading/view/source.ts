// What the viewer needs of a place that records come from. Types only.
import type { FileInfo } from '../../protocol/messages.js';
import type { RecordTable } from './record-table.js';

export type StoredFile = FileInfo;

/** Times are in milliseconds. */
export interface SessionInfo {
  id: string;
  start: number;
  end: number;
  count: number;
  errors?: number;
}

/** What a source knows besides its records. */
export interface SourceState {
  /** From 0 to 1 until all that was there at the start has been read. */
  progress: number | undefined;
  /** What could not be read, in sentences. */
  warnings: string[];
  files?: StoredFile[];
  /** Given by a source that reads only the chosen session. Choosing another reads it anew. */
  sessions?: SessionInfo[];
  /** An export's description of itself. Untrusted. */
  meta?: Record<string, unknown>;
  /** A live source has lost touch, and keeps trying. */
  isOffline?: boolean;
}

/** Where a source puts what it reads. */
export interface Feed {
  table: RecordTable;
  /** The session that was chosen when the reading began. */
  session: string | undefined;
  signal: AbortSignal;
  /** Tells that the table has grown, or the state has changed. */
  update(state?: Partial<SourceState>): void;
  /** Asks to be read again into an empty table. */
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
}
