import type { Host } from '../../protocol/messages.js';
import type { Notices } from '../files/notices.js';
import type { Retention } from '../files/retention.js';
import type { Catalog } from '../storage/catalog.js';
import type { Draft } from '../storage/draft.js';
import { explain } from './answer.js';
import { Delivery, type DeliveryHooks, type RetryState } from './delivery.js';
import type { Endpoint } from './endpoint.js';
import type { Milestones } from './milestones.js';

/** What shipping needs from the engine around it. */
export interface ShippingContext {
  catalog: Catalog;
  notices: Notices;
  retention: Retention;
  host: Host;
  /** The number of the page's last committed batch. */
  lastBatch(): number;
  problem(what: string, cause: unknown): void;
  /** Figures in `status()` have changed. */
  progressed(): void;
}

/** The state of shipping one log to its server. */
export interface Route {
  log: string;
  /** The open log whose headers are used, and to which orders go. As a rule it is `log` itself. */
  headersFrom: string;
  /** Who holds the lease when this tab does. */
  owner: string;
  endpoint: Endpoint;
  retry: RetryState;
  milestones: Milestones;
}

/** Tells the page of any more of its batches that the draft shows to be shipped. */
export function tellShipped(route: Route, context: ShippingContext, draft: Draft): void {
  const { log, endpoint, milestones } = route;
  const batch = milestones.update(draft.filesOf(log), context.lastBatch());
  if (batch) void context.host({ type: 'shipped', log, batch, takesGzip: endpoint.takesGzip });
}

/** A delivery that passes the server's orders and warnings on to the page. */
export function startDelivery(
  { headersFrom, endpoint, retry }: Route,
  { host, problem }: ShippingContext,
  hooks: Omit<DeliveryHooks, 'taken'>,
): Delivery {
  return new Delivery(endpoint, retry, {
    ...hooks,
    taken(answer) {
      const { orders, detail } = answer;
      if (orders) void host({ type: 'orders', log: headersFrom, orders });
      if (detail) problem(`${endpoint.spec.url} has objected`, explain(answer));
    },
  });
}
