import type { IncomingMessage, ServerResponse } from 'node:http';
import type { Erasure } from '../protocol/collector-api.js';
import { toAlertSettings } from './alerts/alert-settings.js';
import { handleFetch } from './http/fetch-handler.js';
import { handleNode } from './http/node-handler.js';
import { createRouter } from './http/router.js';
import { type CollectorOptions, toSettings } from './options.js';
import { type OrderRequest, type StandingOrder, toOrder } from './orders/standing-order.js';
import { Parts } from './parts.js';
import { type SubjectInput, toSubject } from './subject.js';

/** The endpoint that pages ship to. Its functions need no `this`. */
export interface Collector {
  /** For node:http and Express. A path that isn't the collector's goes to `next`, or gets a 404. */
  handler(request: IncomingMessage, response: ServerResponse, next?: () => void): Promise<void>;
  /** For fetch-style servers. The rate limit needs the client's `address`, or `trustProxies`. */
  fetch(request: Request, client?: { address?: string }): Promise<Response>;
  /** Rejects if the folder can't be used or a client package is missing. Requests wait for it. */
  readonly ready: Promise<void>;
  /** Leaves an order for a session's or a user's page, which gets it when it is next in touch. */
  order(request: OrderRequest): Promise<StandingOrder>;
  /** Removes a session's or a user's records, and says from where. Look at the result's `failed`. */
  erase(subject: SubjectInput): Promise<Erasure>;
  /** Refuses new batches, finishes those under way, lets destinations catch up and closes them. */
  close(): Promise<void>;
}

/** Makes a collector to mount in a server. Throws at once for a wrong option. */
export function createCollector(options: CollectorOptions): Collector {
  const parts = new Parts(toSettings(options), toAlertSettings(options));
  const { ready } = parts;
  const respond = createRouter(parts);
  return {
    handler: (request, response, next) => handleNode(respond, request, response, next),
    fetch(request, client) {
      // Frameworks pass a second argument of their own.
      const address = typeof client?.address === 'string' ? client.address : undefined;
      return handleFetch(respond, request, address);
    },
    ready,
    async order(request) {
      const order = toOrder(request);
      await ready;
      await parts.order(order);
      return order;
    },
    async erase(input) {
      const subject = toSubject(input);
      await ready;
      return parts.erase(subject);
    },
    close: () => parts.close(),
  };
}
