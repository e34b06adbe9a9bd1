// The page's end of the store has two halves. The front is loaded with the app, and holds the first
// records. The back, which is the channel to the engine, is loaded once the app has started.
import { type Spool, storageNameOf } from '../loggers/spool.js';
import { globalState } from '../platform/global-state.js';
import type { EngineStatus, HostMessage } from '../protocol/messages.js';
import type { ConsentChoice } from '../protocol/shipping.js';
import type { Connection } from './connection/connection.js';
import type { KeepaliveSender } from './exit/keepalive-sender.js';
import type { Rescue } from './exit/rescue.js';
import type { EarlyOutbox } from './outbox/early-outbox.js';
import type { LogHandle } from './log-handle.js';
import type { BatchQueue } from './outbox/batch-queue.js';
import type { Outbox } from './outbox/outbox.js';

/** The half that takes every call from the first line on. An instance has one. */
export interface Front {
  /** `early` until the back has arrived, and then the back's. */
  outbox: EarlyOutbox | Outbox;
  readonly early: EarlyOutbox;
  /** By file. A route that has closed for being idle stays here, so that it is still shipped. */
  readonly logs: Map<string, LogHandle>;
  readonly rescue: Rescue;
  readonly keepalive: KeepaliveSender;
  /** Aborted by `shutdown`. */
  readonly life: AbortController;
  /** The user's last choice, as of the last `followConsent`. */
  choice?: ConsentChoice;
  back?: Channel;
  /** Fetches the back now. Rejects if that fails, and tries again by itself. */
  load(): Promise<Channel>;
  open(log: LogHandle): void;
  /** The log has left the configuration. */
  close(log: LogHandle): void;
  /** The user's choice may have changed. */
  followConsent(): void;
  /** The logs, unless the user forbids shipping. */
  shippableLogs(): LogHandle[];
}

/** What an engine says, or that a new one has `started`. */
export type EngineNews = HostMessage | { type: 'started' };

/** The back: the page's end of the engine. */
export interface Channel {
  readonly outbox: Outbox;
  readonly queue: BatchQueue;
  readonly connection: Connection;
  status?: EngineStatus;
  /** A log has been opened or closed. The engine gets new settings when the task ends. */
  logChanged(log: LogHandle): void;
  /** Gives a running engine new settings at once. One that starts later gets them anyway. */
  sendSettings(): void;
  /** Has the engine commit what other pages have left behind, ahead of any later request. */
  recover(): void;
}

export type CreateChannel = (spool: Spool, front: Front) => Channel;

/** The front, if there is a stored appender. This brings none of its code. */
export const frontOf = (spool: Spool): Front | undefined => spool.front as Front | undefined;

/** The back, if it has arrived. */
export const currentChannel = (spool: Spool): Channel | undefined => frontOf(spool)?.back;

/** Those who hear all that the instance's engines say. They may come before any channel. */
export function engineListenersOf(spool: Spool): Set<(news: EngineNews) => void> {
  return globalState(`${storageNameOf(spool)}#listeners`, () => new Set());
}
