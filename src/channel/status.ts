import { defaultSpool, type Spool } from '../loggers/spool.js';
import { frontOf } from './contract.js';

/** How logging is doing, as of the last word from the worker. */
export interface Status {
  /** `none` without a stored appender, and `starting` until the store has answered. */
  storage: 'none' | 'starting' | 'indexeddb' | 'memory';
  /** Where records are stored and shipped from, once that code has been loaded. */
  thread: 'worker' | 'page' | undefined;
  storedBytes: number;
  /** Records that are not yet known to be committed. */
  waiting: number;
  /** Committed records that the server doesn't have yet. */
  unshipped: number;
  /** The sum of `drops`, `truncated` aside. */
  dropped: number;
  /** Records that this page has lost or cut short, by reason. */
  drops: Record<string, number>;
  lastError: string | undefined;
}

/** The storage mode, the bytes stored, what waits, the drops and the last error. */
export function status(): Status {
  return statusOf(defaultSpool());
}

/** `status`, for any instance. */
export function statusOf(spool: Spool): Status {
  const { drops: pageDrops, lastError } = spool;
  const front = frontOf(spool);
  const channel = front?.back;
  const {
    storage = front ? 'starting' : 'none',
    storedBytes = 0,
    unshipped = 0,
  } = channel?.status ?? {};
  // Whoever asks may ask again, and should not have to wait for the next watermark.
  channel?.connection.engine()?.confirm();
  const drops = { ...channel?.status?.drops };
  for (const [reason, count] of Object.entries(pageDrops)) {
    drops[reason] = (drops[reason] ?? 0) + count;
  }
  return {
    storage,
    thread: channel?.connection.thread(),
    storedBytes,
    waiting: front?.outbox.waitingRecords() ?? 0,
    unshipped,
    dropped: Object.values(drops).reduce((sum, count) => sum + count, 0) - (drops.truncated ?? 0),
    drops,
    lastError,
  };
}
