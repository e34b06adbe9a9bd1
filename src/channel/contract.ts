import type { Spool } from '../loggers/spool.js';
import type { EngineStatus, LogSpec } from '../protocol/messages.js';
import type { Layout } from '../record/layout.js';
import type { Connection } from './connection/connection.js';
import type { Outbox } from './outbox.js';
import type { ShipOptions } from './ship-options.js';

/** A log that the page writes to. */
export interface LogHandle {
  spec: LogSpec;
  layout: Layout;
  ship: ShipOptions | undefined;
  closed?: boolean;
  /** What a `headers` function last gave, for a request that cannot wait for it. */
  lastHeaders?: Record<string, string> | null;
}

/** The page's end of the worker. There is one, however many copies of the library a page has. */
export interface Channel {
  outbox: Outbox;
  connection: Connection;
  status?: EngineStatus;
  open(log: LogHandle): void;
  /** Commits what other pages have left behind. */
  recover(): Promise<void>;
  /** Records have been deleted, so none may be sent from the page's own copy. */
  forgetRecent(): void;
  close(): Promise<void>;
}

/** The channel, if a stored appender has opened it. Importing this brings none of its code. */
export const currentChannel = (spool: Spool): Channel | undefined =>
  spool.channel as Channel | undefined;
