import type { Erasure } from '../../protocol/collector-api.js';
import type { Entry } from '../entry.js';
import type { Journal } from '../journal/journal.js';
import type { Outlet } from './outlet.js';

/** What makes records safe: the collector's own files, or with no disk the destinations themselves. */
export interface Intake {
  readonly journal?: Journal;
  open(): Promise<void>;
  /** Resolves with the number of new records, once all of them are safe. */
  take(entries: Entry[]): Promise<number>;
  /** The bytes that wait for that destination. */
  backlog(outlet: Outlet): number;
  /** The places where it knows of records that no erasure gets to. */
  unreached(): Promise<Erasure['unreached']>;
  /** Passes on what can be passed on. For when no `take` is under way. */
  drain(): Promise<void>;
  close(): Promise<void>;
}
