import type { LogSpec } from '../protocol/messages.js';
import type { HeaderValues } from '../protocol/shipping.js';
import type { Layout } from '../record/layout.js';
import { plainHeaders } from './plain-headers.js';
import type { ShipOptions } from './ship-options.js';

/** A log that the page writes to. */
export interface LogHandle {
  spec: LogSpec;
  layout: Layout;
  ship: ShipOptions | undefined;
  closed?: boolean;
  /** What a `headers` function last gave. Null: it has been asked, and has not answered yet. */
  lastHeaders?: HeaderValues | null;
  /** What the worker has found out about the server, if anything. */
  takesGzip?: boolean;
}

/** For a request that can't wait. A function is asked only once: if it logs, that leads here again. */
export function headersNow(log: LogHandle): HeaderValues | null | undefined {
  const headers = log.ship?.headers;
  if (typeof headers !== 'function') return plainHeaders(headers);
  if (log.lastHeaders === undefined) {
    log.lastHeaders = null;
    const answer = headers({ refresh: false });
    const keep = (given: HeaderValues): void => {
      log.lastHeaders = plainHeaders(given);
    };
    if (typeof answer?.then !== 'function') keep(answer as HeaderValues);
    else
      Promise.resolve(answer)
        .then(keep)
        .catch(() => {});
  }
  return log.lastHeaders;
}
