import { groupCommit } from '../group-commit.js';
import type { OrderBook } from '../orders/order-book.js';
import { keyOf, type StandingOrder } from '../orders/standing-order.js';
import { shelfId } from '../shelf.js';
import type { Client } from './client.js';
import { TableShelf } from './shelf.js';

/** Pages that come within this time share one query. */
const SPACING_MS = 100;
/** A page's answer waits for the orders, so they get little time, and a rest after a failure. */
const TIMEOUT_MS = 3000;
const REST_MS = 5000;

const idOf = (order: StandingOrder): string => shelfId(keyOf(order));

/** Orders in a table, so that a page gets them from whichever collector it reaches. */
export class SharedOrderBook implements OrderBook {
  private readonly shelf: TableShelf<{ id: string; order: StandingOrder }>;
  private latest: StandingOrder[] = [];
  private failedAt = -Infinity;
  private readonly refresh = groupCommit<void>(() => this.load(), SPACING_MS);

  constructor(
    private readonly client: Client,
    table: string,
  ) {
    this.shelf = new TableShelf(client, table);
  }

  get isOutOfReach(): boolean {
    return this.client.mayBeRelay || performance.now() - this.failedAt < REST_MS;
  }

  async list(): Promise<StandingOrder[]> {
    await this.refresh();
    return this.latest;
  }

  put(order: StandingOrder): Promise<void> {
    return this.shelf.put({ id: idOf(order), order }, Buffer.alloc(0));
  }

  remove(orders: readonly StandingOrder[]): Promise<void> {
    return this.shelf.remove(orders.map(idOf));
  }

  private async load(): Promise<void> {
    try {
      const rows = await this.shelf.list(AbortSignal.timeout(TIMEOUT_MS));
      this.latest = rows
        .map(({ order }) => order)
        .sort((a, b) => a.expires.localeCompare(b.expires));
    } catch (error) {
      this.failedAt = performance.now();
      throw error;
    }
  }
}
