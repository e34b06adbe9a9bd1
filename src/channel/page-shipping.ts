import type { Spool } from '../loggers/spool.js';
import type { Batch, LogSpec } from '../protocol/messages.js';
import type { ShippingMessage } from '../protocol/shipping.js';
import type { Connection } from './connection/connection.js';
import { createPartingRequest } from './exit/parting-request.js';
import type { LogHandle } from './log-handle.js';

/** What the page's part in shipping needs from the channel around it. */
export interface PageShippingHooks {
  connection: Connection;
  roll(log: LogHandle): void;
  /** Gives a running engine new settings at once. One that starts later gets them anyway. */
  sendSettings(): void;
}

/** The page's part in shipping: which logs ship, their headers, orders and the parting request. */
export interface PageShipping {
  open(log: LogHandle): void;
  /** The log has left the configuration. The engine gets new settings when the task ends. */
  closed(log: LogHandle): void;
  /** Its part of the engine's settings. */
  settings(): { logs: LogSpec[] };
  hear(message: ShippingMessage): Promise<Record<string, string> | void>;
  /** A batch has been sealed. This is on the path of every record. */
  remember(batch: Batch): void;
  /** The page may end now. */
  leave(): Promise<void>;
  /** Runs `action`, in which logs that are closed go on being shipped. */
  keepingLogs(action: () => void): void;
  /** Records have been deleted, so none may be sent from the page's own copy. */
  forgetRecent(): void;
}

export function createPageShipping(spool: Spool, { roll }: PageShippingHooks): PageShipping {
  const logs = new Map<string, LogHandle>();
  const parting = createPartingRequest();

  async function headersOf(log: LogHandle, refresh: boolean): Promise<Record<string, string>> {
    const headers = log.ship?.headers;
    const given = typeof headers === 'function' ? await headers({ refresh }) : headers;
    log.lastHeaders = Object.fromEntries(new Headers(given));
    return log.lastHeaders;
  }

  return {
    open(log) {
      // A closed log stays to be shipped, until an open one for the same URL takes that over.
      for (const [name, { closed, spec }] of logs) {
        if (closed && (!spec.ship || spec.ship.url === log.spec.ship?.url)) logs.delete(name);
      }
      log.closed = false;
      logs.set(log.spec.rules.file, log);
    },
    closed(log) {
      log.closed = true;
    },
    settings: () => ({ logs: [...logs.values()].map(({ spec }) => spec) }),
    async hear(message) {
      if (message.type === 'shipped') return parting.shipped(message.log, message.batch);
      if (message.type === 'consent') return;
      const log = logs.get(message.log);
      if (!log) return;
      if (message.type === 'headers') {
        // A request that is still under way to an earlier URL must not get this one's token.
        return log.spec.ship?.url === message.url ? headersOf(log, message.refresh) : undefined;
      }
      if (!log.ship?.orders) return;
      const { obey } = await import('./orders.js');
      obey(spool, message.orders, () => roll(log));
    },
    remember: parting.remember,
    leave: async () => parting.send(logs.values()),
    keepingLogs: (action) => action(),
    forgetRecent: () => parting.send([]),
  };
}
