import { ROOT } from '../loggers/hierarchy.js';
import { checkCount, checkKeys, checkType, invalid } from '../options/check.js';
import { toLevel } from '../options/to-level.js';
import type { Order } from '../protocol/messages.js';
import type { LevelInput } from '../record/level.js';
import { readState, stateWriter } from './journal/state-folder.js';

/** What to ask of one session's page. `level: null` withdraws a level order. */
export type OrderRequest = {
  session: string;
  /** How long the order stands. The default is 60. */
  minutes?: number;
} & (
  | { type: 'level'; /** The root, if not given. */ logger?: string; level: LevelInput | null }
  | { type: 'roll' }
);

/** An order, and when it lapses, in ISO 8601. */
export type StandingOrder = Order & { expires: string };

const DEFAULT_MINUTES = 60;
const MAX_MINUTES = 525_600;
/** A page keeps a level until it hears otherwise, and it may be silent for long. */
const WITHDRAWAL_MS = 7 * 86_400_000;

/** Checks a request, and throws an error that names what is wrong with it. */
export function toOrder(request: OrderRequest): StandingOrder {
  const isRoll = request?.type === 'roll';
  checkKeys('an order', request, `type session minutes${isRoll ? '' : ' logger level'}`);
  const { type, session, minutes = DEFAULT_MINUTES } = request;
  if (type !== 'level' && !isRoll) invalid('type', type, '"level" or "roll"');
  if (!session || typeof session !== 'string') invalid('session', session, "a session's id");
  checkCount('minutes', minutes, 1);
  const now = Date.now();
  const expires = new Date(now + Math.min(minutes, MAX_MINUTES) * 60_000).toISOString();
  if (isRoll) return { type: 'roll', session, expires };
  const { level } = request;
  checkType('logger', request.logger, 'string');
  const logger = request.logger || ROOT;
  return level === null
    ? { type: 'level', session, logger, level, expires: new Date(now).toISOString() }
    : { type: 'level', session, logger, level: toLevel(level).name, expires };
}

const subject = (order: Order): string | undefined =>
  order.type === 'level' ? order.logger : undefined;

/** The orders that wait for pages. With a folder, they outlast a restart. */
export class Orders {
  private orders: StandingOrder[] = [];
  private readonly write: ((orders: StandingOrder[]) => Promise<void>) | undefined;

  constructor(private readonly dir: string | undefined) {
    this.write = dir ? stateWriter(dir, 'orders') : undefined;
  }

  async open(): Promise<void> {
    if (this.dir) this.orders = (await readState(this.dir, 'orders')) ?? [];
  }

  /** Those that are in force. */
  list(): StandingOrder[] {
    return this.orders.filter(({ expires }) => Date.parse(expires) > Date.now());
  }

  /** Replaces the session's order for the same logger, if there is one. */
  async give(order: StandingOrder): Promise<void> {
    this.orders = this.orders.filter(
      (other) => other.session !== order.session || subject(other) !== subject(order),
    );
    this.orders.push(order);
    await this.write?.(this.orders);
  }

  /** For an answer to those sessions. A level is in every answer, since a reload forgets it. */
  async take(sessions: () => ReadonlySet<string>): Promise<Order[]> {
    const before = this.orders;
    if (!before.length) return [];
    const now = Date.now();
    const present = sessions();
    const current = before.filter(
      ({ type, expires }) => Date.parse(expires) + (type === 'level' ? WITHDRAWAL_MS : 0) > now,
    );
    this.orders = current.filter(({ type, session }) => type === 'level' || !present.has(session));
    // The records are safe, so the answer must stand. At worst a restart repeats a roll.
    if (this.orders.length < before.length) await this.write?.(this.orders).catch(() => {});
    return current
      .filter(({ session }) => present.has(session))
      .map(({ expires, ...order }) =>
        order.type === 'level' && Date.parse(expires) <= now ? { ...order, level: null } : order,
      );
  }
}
