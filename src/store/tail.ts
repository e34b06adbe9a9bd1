import { reportProblem } from '../loggers/report-problem.js';
import { checkType, invalid } from '../options/check.js';
import { backgroundTimer, type Timer } from '../platform/background-timer.js';
import { outsideZone } from '../platform/outside-zone.js';
import type { LogRecord } from '../record/record.js';
import { TailCursor } from './tail-cursor.js';
import { type RecordFilter, select } from './query.js';
import { spoolFor, type StoreOptions } from './store-options.js';

/** What `tail` takes. */
export interface TailQuery extends RecordFilter, StoreOptions {
  /** Begins with the records that are already stored. */
  fromStart?: boolean;
}

/** Other tabs are polled for, since a BroadcastChannel would cost them the back/forward cache. */
const POLL_INTERVAL_MS = 200;

/**
 * Calls `listener` with the matching records that any tab logs from now on, each once.
 * @returns The function that stops it.
 * @throws TypeError for a wrong query.
 */
export function tail(listener: (records: LogRecord[]) => void, query: TailQuery = {}): () => void {
  if (typeof listener !== 'function') invalid("tail's listener", listener, 'a function');
  const selection = select(query, 'fromStart logspool');
  checkType('fromStart', query.fromStart, 'boolean');
  const spool = spoolFor(query);
  const cursor = new TailCursor(spool, selection, query);
  let timer: Timer | undefined;
  let isStopped = false;

  function deliver(records: LogRecord[]): void {
    try {
      if (records.length) listener(records);
    } catch (error) {
      // Not thrown on: a captured error would be logged, tailed and thrown again.
      reportProblem(spool, "tail's listener threw", error);
    }
  }

  async function poll(): Promise<void> {
    try {
      for await (const records of cursor.newRecords()) {
        if (isStopped) return;
        deliver(records);
      }
    } catch (error) {
      reportProblem(spool, 'tail could not read the store', error);
    }
    if (!isStopped) timer = backgroundTimer(poll, POLL_INTERVAL_MS);
  }

  // Under server rendering there is nothing to follow.
  if (globalThis.location) void outsideZone(poll);
  return () => {
    isStopped = true;
    clearTimeout(timer);
  };
}
