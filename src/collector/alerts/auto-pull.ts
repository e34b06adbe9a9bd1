import type { Orders } from '../orders/orders.js';
import { toOrder } from '../orders/standing-order.js';
import { type Archive, EVERYTHING } from '../search/archive.js';
import { OVERLAP_MS } from './alert-log.js';

/** A page that is open asks within a minute, and most visitors who return do so within a day. */
const PULL_MINUTES = 1440;
/** Anyone can cause new kinds, so no pull is added while this many orders stand. */
const MAX_ORDERS = 100;

/** Pulls the session in which a new kind first appears. Only an app that allows pulls obeys. */
export class AutoPull {
  /** The sessions that the last look has dealt with. */
  private pulled = new Set<string>();

  constructor(
    private readonly archive: Archive,
    private readonly orders: Orders,
    private since: number,
  ) {}

  async step(signal: AbortSignal): Promise<void> {
    const time = Date.now();
    const { rows } = await this.archive.errors(
      EVERYTHING,
      { limit: MAX_ORDERS, signal },
      { sort: 'new', firstReceivedFrom: this.since },
    );
    const sessions = new Set(rows.map(({ firstRecord }) => firstRecord.session).filter(Boolean));
    const fresh = [...sessions].filter((session) => !this.pulled.has(session));
    const standing = fresh.length ? await this.orders.list() : [];
    for (const session of fresh.slice(0, Math.max(MAX_ORDERS - standing.length, 0))) {
      const isOrdered = standing.some(
        (order) => order.type === 'pull' && order.session === session,
      );
      if (!isOrdered)
        await this.orders.give(toOrder({ type: 'pull', session, minutes: PULL_MINUTES }));
    }
    this.pulled = sessions;
    this.since = Math.max(this.since, time - OVERLAP_MS);
  }
}
