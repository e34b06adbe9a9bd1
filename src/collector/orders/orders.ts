import type { Subject } from '../../protocol/collector-api.js';
import type { Order } from '../../protocol/shipping.js';
import { asText } from '../../reading/json-values.js';
import { endsWithin } from '../ends-within.js';
import { namesUser, userNamesOf } from '../../reading/users.js';
import { type ErasedSubject, isAbout } from '../journal/subject.js';
import type { OrderStore } from './order-store.js';
import type { StandingOrder } from './standing-order.js';
import type { Visitor } from './visitors.js';

type LevelOrder = Extract<StandingOrder, { type: 'level' }>;

/** A page keeps a level until it hears otherwise, and it may be silent for long. */
const WITHDRAWAL_MS = 7 * 86_400_000;
/** Anyone can claim a user's MDC, so the orders that such claims add are limited. */
const MAX_ORDERS_TO_ADD_TO = 10_000;
const MAX_WRITE_WAIT_MS = 2000;

/** The orders for one answer, and the changes to the stored ones. */
interface Outcome {
  sent: Order[];
  added: StandingOrder[];
  finished: StandingOrder[];
}

const isInForce = (order: StandingOrder): boolean =>
  Date.parse(order.expires) > Date.now() && (order.type !== 'level' || order.level !== null);

const isForgotten = ({ type, expires }: StandingOrder): boolean =>
  Date.parse(expires) + (type === 'level' ? WITHDRAWAL_MS : 0) <= Date.now();

/** A level is repeated in every answer, since a reload forgets it. So is its withdrawal. */
function sendLevels(orders: LevelOrder[], { session }: Visitor, outcome: Outcome): void {
  for (const logger of new Set(orders.map((order) => order.logger))) {
    const own = orders.find((order) => order.logger === logger && order.session);
    const ofUser = orders.findLast(
      (order) => order.logger === logger && order.mdc && isInForce(order),
    );
    const ruling = own && isInForce(own) ? own : ofUser;
    outcome.sent.push({ type: 'level', session, logger, level: ruling?.level ?? null });
    // The session gets a withdrawal of its own, which takes over once the user has signed out.
    if (ofUser && !own) {
      outcome.added.push({ type: 'level', session, logger, level: null, expires: ofUser.expires });
    }
  }
}

/** A device compares MDC values exactly, so it is told a user's name under the key that its app uses. */
function inKeysOf({ mdc: own = {} }: Visitor, { mdc }: Subject): Subject['mdc'] {
  const translate = ([key, value]: [string, string]): [string, string] => {
    const hasName = (ownKey: string): boolean =>
      userNamesOf({ [ownKey]: own[ownKey] }).includes(value);
    const ownKey = namesUser([key, value]) ? [key, ...Object.keys(own)].find(hasName) : undefined;
    return ownKey === undefined ? [key, value] : [ownKey, asText(own[ownKey])];
  };
  return mdc && Object.fromEntries(Object.entries(mdc).map(translate));
}

function serve(visitor: Visitor, orders: readonly StandingOrder[], outcome: Outcome): void {
  const { session, stored = [], pulled = [] } = visitor;
  const levels = orders.filter((order) => order.type === 'level');
  sendLevels(
    levels.filter((order) => isAbout(order, visitor)),
    visitor,
    outcome,
  );
  for (const order of orders) {
    if (order.type === 'level') continue;
    const isNamed = isAbout(order, visitor);
    if (order.type === 'roll') {
      if (!isNamed || outcome.finished.includes(order)) continue;
      outcome.sent.push({ type: 'roll', session });
      outcome.finished.push(order);
    } else if (pulled.includes(order.id)) {
      // A pull by MDC goes on waiting, for the user's other devices.
      if (order.session) outcome.finished.push(order);
    } else if (isNamed || (order.session && stored.includes(order.session))) {
      outcome.sent.push({
        type: 'pull',
        id: order.id,
        session: order.session,
        mdc: inKeysOf(visitor, order),
      });
    }
  }
}

/** The orders that wait for pages. */
export class Orders {
  constructor(private readonly store: OrderStore) {}

  /** Those that are in force. */
  async list(): Promise<StandingOrder[]> {
    return (await this.store.list()).filter(isInForce);
  }

  give(order: StandingOrder): Promise<void> {
    return this.store.put(order);
  }

  /** For the answer to those pages. Never rejects: their records are safe, so the answer must stand. */
  async take(visitors: () => Visitor[]): Promise<Order[]> {
    if (this.store.isOutOfReach) return [];
    const all = await this.store.list().catch(() => []);
    if (!all.length) return [];
    const current = all.filter((order) => !isForgotten(order));
    const outcome: Outcome = { sent: [], added: [], finished: all.filter(isForgotten) };
    for (const visitor of visitors()) serve(visitor, current, outcome);
    const added = outcome.added.slice(0, Math.max(MAX_ORDERS_TO_ADD_TO - all.length, 0));
    const writes = added.map((order) => this.store.put(order));
    if (outcome.finished.length) writes.push(this.store.remove(outcome.finished));
    // At worst a roll or a pull is repeated.
    await endsWithin(MAX_WRITE_WAIT_MS, Promise.allSettled(writes));
    return outcome.sent;
  }

  /** Removes the orders that name the subject or one of its sessions, and counts those in force. */
  async erase(subject: ErasedSubject, sessions: ReadonlySet<string>): Promise<number> {
    const names = new Set([...(subject.visits?.values() ?? [])].flat());
    const isTheirs = (mdc: Subject['mdc']): boolean =>
      isAbout(subject, { session: '', mdc }) ||
      (subject.session === undefined && userNamesOf(mdc).some((name) => names.has(name)));
    const named = (await this.store.list()).filter(({ session, mdc }) =>
      session === undefined ? isTheirs(mdc) : sessions.has(session),
    );
    if (named.length) await this.store.remove(named);
    return named.filter(isInForce).length;
  }
}
