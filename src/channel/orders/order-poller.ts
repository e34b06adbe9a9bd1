import { nodeOf, refreshHierarchy } from '../../loggers/hierarchy.js';
import { type LoggerSettings, redactorOf, type Spool, storageNameOf } from '../../loggers/spool.js';
import { reportProblem } from '../../loggers/report-problem.js';
import { currentVisit } from '../../loggers/visit.js';
import { toLevel } from '../../options/to-level.js';
import { attempt } from '../../platform/attempt.js';
import { backgroundTimer } from '../../platform/background-timer.js';
import { ownFetch } from '../../platform/own-fetch.js';
import { plainJson } from '../../platform/plain-json.js';
import { parseUrl } from '../../platform/url.js';
import {
  type Order,
  ORDERS_PARAMETER,
  type OrdersAnswer,
  type OrdersQuestion,
  type PullOrder,
} from '../../protocol/shipping.js';
import type { Level } from '../../record/level.js';
import { serialise } from '../../values/serialise.js';
import { askHeaders } from '../ask-headers.js';
import type { Connection } from '../connection/connection.js';
import { consentOf } from '../consent-state.js';
import type { LogHandle } from '../log-handle.js';
import { StoredSessions } from './pull.js';

/** Often at first, since a user signs in soon after the page has loaded. */
const FIRST_DELAYS_MS = [1000, 3000, 6000, 10_000];
const LATER_DELAY_MS = 30_000;
const ANSWER_TIMEOUT_MS = 20_000;
const MAX_STORED_SESSIONS = 500;
const MAX_REMEMBERED_PULLS = 100;
/** A collector takes no larger question. */
const MAX_MDC_CHARS = 12_000;
/** What a server that is there but has no orders to give may answer. */
const NO_ORDERS_STATUSES = [400, 404, 405, 415, 422];

/** A log that takes orders, and the way to act on it. */
export interface Subscriber {
  spool: Spool;
  connection: Connection;
  log: LogHandle;
  roll(): void;
}

/** The app's own levels, for when an order is withdrawn. `configure` makes new settings. */
const levelsBefore = new WeakMap<LoggerSettings, Level | undefined>();

/** Sets a logger's level by order, or with null gives it the app's own again. */
function setLevel(spool: Spool, logger: string, name: string | null): void {
  const level = name === null ? undefined : toLevel(name);
  const { own } = nodeOf(spool, logger);
  if (!levelsBefore.has(own)) levelsBefore.set(own, own.level);
  own.level = level ?? levelsBefore.get(own);
  if (!level) levelsBefore.delete(own);
  refreshHierarchy(spool);
}

/** Asks one log's collector for orders, so that they reach a page with nothing to ship, and obeys. */
class OrderPoller {
  readonly #subscriber: Subscriber;
  readonly #sessions: StoredSessions;
  /** `unknown` until the server has shown whether it is a collector that takes questions. */
  #server: 'unknown' | 'collector' | 'other' = 'unknown';
  #turns = 0;
  #isAsking = false;
  #isTokenStale = false;
  #pulls: Promise<void> = Promise.resolve();
  /** The pulls that are done, should localStorage not keep them. */
  #pulled: string[] = [];

  constructor(subscriber: Subscriber) {
    this.#subscriber = subscriber;
    this.#sessions = new StoredSessions(subscriber.connection, subscriber.log.spec.rules.file);
  }

  /** Carries out the orders for this tab's session, and ignores those that it can't read. */
  obey(orders: readonly Order[]): void {
    const { spool, roll } = this.#subscriber;
    if (!this.#isAsking) this.#askLater();
    for (const order of orders) {
      attempt(() => {
        if (order.type === 'pull') this.#queuePull(order);
        else if (order.session !== currentVisit(spool).session) return;
        else if (order.type === 'roll') roll();
        else if (order.type === 'level') setLevel(spool, order.logger, order.level);
      });
    }
  }

  get #allowsPull(): boolean {
    const orders = this.#subscriber.log.ship?.orders;
    return typeof orders === 'object' && !!orders.pull;
  }

  get #maySend(): boolean {
    const { spool, log } = this.#subscriber;
    return !log.closed && consentOf(spool) === 'ship';
  }

  #askLater(): void {
    this.#isAsking = !this.#subscriber.log.closed && this.#server !== 'other';
    if (!this.#isAsking) return;
    const isFirst = !this.#turns;
    const delayMs = FIRST_DELAYS_MS[this.#turns] ?? LATER_DELAY_MS;
    this.#turns++;
    backgroundTimer(async () => {
      // A question that fails costs no record, and the next one follows.
      if (isFirst || !globalThis.document?.hidden) await this.#ask().catch(() => {});
      this.#askLater();
    }, delayMs);
  }

  async #ask(): Promise<void> {
    if (this.#server === 'unknown') await this.#post('');
    if (this.#server === 'collector') await this.#post(plainJson(await this.#question()));
  }

  async #question(): Promise<OrdersQuestion> {
    const { spool } = this.#subscriber;
    const { session, mdc } = currentVisit(spool);
    const { json } = serialise(mdc, redactorOf(spool));
    const question = { session, mdc: json.length <= MAX_MDC_CHARS ? JSON.parse(json) : undefined };
    if (!this.#allowsPull) return question;
    const stored = (await this.#sessions.ids()).slice(0, MAX_STORED_SESSIONS);
    return { ...question, stored, pulled: this.#finishedPulls() };
  }

  async #post(body: string): Promise<void> {
    const { log } = this.#subscriber;
    const { ship } = log.spec;
    if (ship?.format !== 'ndjson') this.#server = 'other';
    if (ship?.format !== 'ndjson' || !this.#maySend) return;
    const given = await askHeaders(log, this.#isTokenStale);
    if (!this.#maySend) return;
    const url = parseUrl(ship.url);
    url.search += (url.search && '&') + ORDERS_PARAMETER;
    const response = await ownFetch(url, {
      method: 'POST',
      headers: { 'content-type': 'application/x-ndjson', ...given },
      body,
      credentials: ship.credentials,
      redirect: 'manual',
      signal: AbortSignal.timeout(ANSWER_TIMEOUT_MS),
    });
    const { ok, status } = response;
    const text = await response.text();
    const answer = attempt(() => JSON.parse(text) as Partial<OrdersAnswer> | null);
    this.#isTokenStale = status === 401 || status === 403;
    if (this.#server === 'unknown' && (ok || NO_ORDERS_STATUSES.includes(status))) {
      this.#server = answer?.takesQuestions ? 'collector' : 'other';
    }
    if (ok && Array.isArray(answer?.orders)) this.obey(answer.orders);
  }

  /** One at a time: an order is repeated in every answer until it is reported as done. */
  #queuePull(order: PullOrder): void {
    const { spool } = this.#subscriber;
    this.#pulls = this.#pulls
      .then(() => this.#pull(order))
      .catch((error) => reportProblem(spool, 'a pulled session could not be sent', error));
  }

  async #pull(order: PullOrder): Promise<void> {
    const id = order.id ?? plainJson(order);
    if (!this.#allowsPull || !this.#maySend || this.#finishedPulls().includes(id)) return;
    await this.#sessions.send(order);
    this.#pulled = [...this.#finishedPulls(), id].slice(-MAX_REMEMBERED_PULLS);
    attempt(() => localStorage.setItem(this.#pulledKey, plainJson(this.#pulled)));
    await this.#ask();
  }

  get #pulledKey(): string {
    const { spool, log } = this.#subscriber;
    return `${storageNameOf(spool)}.pulled.${log.spec.rules.file}`;
  }

  #finishedPulls(): string[] {
    const stored: unknown = attempt(() => JSON.parse(`${localStorage.getItem(this.#pulledKey)}`));
    return Array.isArray(stored) ? stored : this.#pulled;
  }
}

const pollers = new WeakMap<LogHandle, { connection: Connection; poller: OrderPoller }>();

/** The log's poller, made on first use, and again when the log is reopened after a shutdown. */
export function pollerOf(subscriber: Subscriber): OrderPoller {
  const { log, connection } = subscriber;
  const known = pollers.get(log);
  const poller = known?.connection === connection ? known.poller : new OrderPoller(subscriber);
  pollers.set(log, { connection, poller });
  return poller;
}
