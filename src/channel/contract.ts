import { type Spool, storageNameOf } from '../loggers/spool.js';
import { globalState } from '../platform/global-state.js';
import type { EngineStatus, HostMessage } from '../protocol/messages.js';
import type { Connection, SharedConnection } from './connection/contract.js';
import type { LogHandle } from './log-handle.js';
import type { Outbox } from './outbox/outbox.js';
import type { PageShipping } from './page-shipping.js';

/**
 * The page's end of the worker, as far as every release has it. Copies of different releases in
 * one page flush, read and shut down through the same channel, so these keep their shapes.
 */
export interface SharedChannel {
  outbox: Pick<Outbox, 'write' | 'command' | 'flush' | 'waitingRecords'>;
  connection: SharedConnection;
  status?: EngineStatus;
  /** `time` is when the log was configured, which decides the period of its first file. */
  open(log: LogHandle, time?: number): void;
  /** Has the engine commit what other pages have left behind, ahead of any later request. */
  recover(): Promise<void>;
  /** Records have been deleted, so none may be sent from the page's own copy. */
  forgetRecent(): void;
  close(): Promise<void>;
}

/** What an engine says, or that a new one has `started`. */
export type EngineNews = HostMessage | { type: 'started' };

/** The page's end of the worker. An instance has one. */
export interface Channel extends SharedChannel {
  connection: Connection;
  shipping: PageShipping;
  /** The channel of release 0.1 whose place this one took. Its appenders may still write to it. */
  earlier?: SharedChannel;
  listeners: Set<(news: EngineNews) => void>;
  /** The log has left the configuration. */
  release(log: LogHandle): void;
}

/** Opens the logs that were configured ahead of the channel, in their order. */
export function openWaitingLogs(spool: Spool): void {
  for (const open of spool.waitingLogs?.splice(0) ?? []) open();
}

/** The channel of any release, if there is a stored appender. This brings none of its code. */
export function currentChannel(spool: Spool): SharedChannel | undefined {
  openWaitingLogs(spool);
  return spool.channel as SharedChannel | undefined;
}

/** The same, unless it is of release 0.1. */
export function ownChannel(spool: Spool): Channel | undefined {
  const channel = currentChannel(spool) as Channel | undefined;
  return channel?.listeners && channel;
}

/** Those who hear all that the instance's engines say. They may come before any channel. */
export function engineListenersOf(spool: Spool): Channel['listeners'] {
  return globalState(`${storageNameOf(spool)}#listeners`, () => new Set());
}
