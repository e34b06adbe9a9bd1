import type { OrderRow, Subject } from '../../../protocol/collector-api.js';
import type { Client } from './client.js';

const keyOf = ({ session, mdc = {} }: Subject): string =>
  JSON.stringify([session, Object.entries(mdc).sort()]);

/** The orders that ask devices for what they kept but never shipped, whoever gave them. */
export class Pulls {
  private standing = new Set<string>();

  constructor(private readonly client: Client) {}

  isOrdered(subject: Subject): boolean {
    return this.standing.has(keyOf(subject));
  }

  async order(subject: Subject): Promise<void> {
    await this.client.post<OrderRow>('orders', { type: 'pull', ...subject });
    this.standing.add(keyOf(subject));
  }

  /** A collector that doesn't answer leaves them as they were. */
  async refresh(): Promise<void> {
    const orders = await this.client.json<OrderRow[]>('orders').catch(() => undefined);
    if (orders) this.standing = new Set(orders.filter(({ type }) => type === 'pull').map(keyOf));
  }
}
