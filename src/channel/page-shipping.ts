import type { Spool } from '../loggers/spool.js';
import { outsideZone } from '../platform/outside-zone.js';
import { receiptOf } from '../protocol/receipt.js';
import type { HeaderValues, Order, ShippingMessage } from '../protocol/shipping.js';
import { askHeaders } from './ask-headers.js';
import type { Connection } from './connection/connection.js';
import { keepChoice } from './consent-state.js';
import type { Front } from './contract.js';
import { packGzipped } from './pack-gzipped.js';
import type { LogHandle } from './log-handle.js';

/** The page's part in shipping: headers, orders and the keepalive request. */
export interface PageShipping {
  hear(message: ShippingMessage): Promise<HeaderValues | void>;
  /** Obeys these, and from now on asks for more, if the log takes orders. */
  takeOrders(log: LogHandle, orders: readonly Order[]): void;
  /** Sends the newest unshipped records. Resolves when the answers are noted. */
  sendNow(): Promise<unknown>;
}

export function createPageShipping(
  spool: Spool,
  front: Front,
  connection: Connection,
): PageShipping {
  /** Orders are rare, so their code is loaded only by an app that takes them. */
  function takeOrders(log: LogHandle, orders: readonly Order[]): void {
    if (!log.ship?.orders) return;
    const roll = (): void => front.outbox.command(log, 'roll');
    void outsideZone(() =>
      import('./orders/order-poller.js')
        .then(({ pollerOf }) => pollerOf({ spool, connection, log, roll }).obey(orders))
        .catch(() => {}),
    );
  }

  function acknowledged(log: string, lines: string[]): void {
    connection.tell((engine) => engine.acknowledge(receiptOf(log, lines)));
  }

  return {
    takeOrders,
    async hear(message) {
      if (message.type === 'consent') {
        keepChoice(spool, message.choice);
        return front.followConsent();
      }
      const log = front.logs.get(message.log);
      if (message.type === 'shipped') {
        if (log) log.takesGzip = message.takesGzip;
        return front.keepalive.shipped(message.log, message.batch);
      }
      if (message.type === 'orders') return log && takeOrders(log, message.orders);
      // A request that is still under way to an earlier URL must not get this one's token.
      if (log?.spec.ship?.url === message.url) return askHeaders(log, message.refresh);
    },
    sendNow: () => front.keepalive.send(front.shippableLogs(), { pack: packGzipped, acknowledged }),
  };
}
