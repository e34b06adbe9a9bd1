import { readState, stateWriter } from '../journal/state-folder.js';
import { keyOf, type StandingOrder } from './standing-order.js';

/** Where orders are kept, lapsed ones included. */
export interface OrderStore {
  /** Whether it is no use to let a page's answer wait for `list`. */
  readonly isOutOfReach?: boolean;
  list(): Promise<readonly StandingOrder[]>;
  /** Replaces the order with the same key, if there is one. */
  put(order: StandingOrder): Promise<void>;
  remove(orders: readonly StandingOrder[]): Promise<void>;
}

/** One collector's own orders. With a folder, they outlast a restart. */
export class LocalOrderStore implements OrderStore {
  private orders: readonly StandingOrder[] = [];
  private readonly write: ((orders: readonly StandingOrder[]) => Promise<void>) | undefined;

  constructor(private readonly dir?: string) {
    this.write = dir ? stateWriter(dir, 'orders') : undefined;
  }

  async open(): Promise<void> {
    if (this.dir) this.orders = (await readState(this.dir, 'orders')) ?? [];
  }

  async list(): Promise<readonly StandingOrder[]> {
    return this.orders;
  }

  async put(order: StandingOrder): Promise<void> {
    const key = keyOf(order);
    this.orders = [...this.orders.filter((other) => keyOf(other) !== key), order];
    await this.write?.(this.orders);
  }

  async remove(orders: readonly StandingOrder[]): Promise<void> {
    this.orders = this.orders.filter((order) => !orders.includes(order));
    await this.write?.(this.orders);
  }
}
