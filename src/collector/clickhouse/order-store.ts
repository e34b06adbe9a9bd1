import { groupCommit } from '../group-commit.js';
import { LocalOrderStore, type OrderStore } from '../orders/order-store.js';
import { keyOf, type StandingOrder } from '../orders/standing-order.js';
import { StoreDenied, blobId } from '../blob-store.js';
import { failure, type OnError } from '../errors.js';
import type { TableBlobs } from './table-blobs.js';

/** Pages that come within this time share one query. */
const SPACING_MS = 100;
/** A page's answer waits for the orders, so they get little time, and a rest after a failure. */
const TIMEOUT_MS = 3000;
const REST_MS = 5000;

const idOf = (order: StandingOrder): string => blobId(keyOf(order));

/** Orders in a table, so that a page gets them from whichever collector it reaches. */
export class SharedOrderStore implements OrderStore {
  private latest: StandingOrder[] = [];
  /** Takes the table's place if the login may only insert records. */
  private own: LocalOrderStore | undefined;
  private failedAt = -Infinity;
  private readonly refresh = groupCommit<void>(() => this.load(), SPACING_MS);

  constructor(
    private readonly table: TableBlobs<{ id: string; order: StandingOrder }>,
    private readonly onError: OnError,
  ) {}

  get isOutOfReach(): boolean {
    return !this.own && performance.now() - this.failedAt < REST_MS;
  }

  async list(): Promise<readonly StandingOrder[]> {
    if (this.own) return this.own.list();
    await this.refresh();
    return this.latest;
  }

  async put(order: StandingOrder): Promise<void> {
    try {
      if (!this.own) await this.table.put({ id: idOf(order), order }, Buffer.alloc(0));
    } catch (error) {
      if (!(error instanceof StoreDenied)) throw error;
      this.onError(failure('orders stay with this collector, until it restarts', error));
      this.own ??= new LocalOrderStore();
    }
    await this.own?.put(order);
  }

  remove(orders: readonly StandingOrder[]): Promise<void> {
    return this.own ? this.own.remove(orders) : this.table.remove(orders.map(idOf));
  }

  private async load(): Promise<void> {
    try {
      const rows = await this.table.list(AbortSignal.timeout(TIMEOUT_MS));
      this.latest = rows
        .map(({ order }) => order)
        .sort((a, b) => a.expires.localeCompare(b.expires));
    } catch (error) {
      this.failedAt = performance.now();
      // A login that may not read the table can't have left orders in it.
      if (!(error instanceof StoreDenied)) throw error;
    }
  }
}
