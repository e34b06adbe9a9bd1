import { backoffMs } from '../../retry/backoff.js';
import { sleep } from '../timers.js';
import { isNoAnswer, RefusedError } from './answer.js';
import { keepRequestsSmall, noteNoAnswer } from './request-size.js';
import { beginPause, releaseLease } from './lease.js';
import { Round } from './round.js';
import type { Route, ShippingContext } from './route.js';

const FIRST_BACKOFF_MS = 1000;
const MAX_BACKOFF_MS = 30_000;
/** `flush` sits out a `Retry-After` this short, and rejects during a longer one. */
const MAX_FLUSH_WAIT_MS = 10_000;
/** An outage is worth a notice in the log after this many failures, which take about a minute. */
const FAILURES_BEFORE_NOTICE = 7;

/** Decides when one log's rounds run. It has a timer only while something waits. */
export class Scheduler {
  readonly route: Route;
  readonly #context: ShippingContext;
  #rounds: Promise<unknown> = Promise.resolve();
  #timer: ReturnType<typeof setTimeout> | undefined;
  #dueAt = Infinity;
  #failures = 0;
  #backoffUntil = 0;
  #isStopped = false;

  constructor(route: Route, context: ShippingContext) {
    this.route = route;
    this.#context = context;
  }

  /** Ships within `delayMs`, unless it is backing off. */
  shipWithin(delayMs: number): void {
    const now = performance.now();
    const dueAt = Math.max(now + delayMs, this.#backoffUntil);
    if (this.#isStopped || dueAt >= this.#dueAt) return;
    clearTimeout(this.#timer);
    this.#dueAt = dueAt;
    // A failure has been reported, and its retry scheduled, by the time the round rejects.
    this.#timer = setTimeout(() => void this.#enqueue(false).catch(() => {}), dueAt - now);
  }

  /** Ships what is stored now, and rejects if some of it has to wait. */
  shipNow(): Promise<void> {
    return this.#enqueue(true);
  }

  /** Forgets earlier failures, as when the network is back. */
  endBackOff(): void {
    this.#failures = 0;
    this.#backoffUntil = 0;
  }

  stop(): void {
    this.#isStopped = true;
    clearTimeout(this.#timer);
    this.route.endpoint.close();
  }

  #enqueue(isForced: boolean): Promise<void> {
    const done = this.#rounds.then(() => this.#runRound(isForced));
    this.#rounds = done.catch(() => {});
    return done;
  }

  async #runRound(isForced: boolean): Promise<void> {
    clearTimeout(this.#timer);
    this.#dueAt = Infinity;
    const isTooSoon = this.#isStopped || performance.now() < this.#backoffUntil;
    if (isTooSoon && !isForced) return this.shipWithin(0);

    const round = new Round(this.route, this.#context, isForced);
    try {
      for (let waitMs = await round.run(); waitMs; waitMs = await round.run()) {
        if (!isForced) return this.shipWithin(waitMs);
        if (waitMs > MAX_FLUSH_WAIT_MS) throw new Error('the server has asked for a pause');
        await sleep(waitMs);
      }
      this.endBackOff();
    } catch (cause) {
      if (round.hasProgressed) this.endBackOff();
      const what = `could not ship to ${this.route.endpoint.spec.url}`;
      const why = (cause as Error)?.message;
      if (!this.#isStopped) this.#context.problem(what, why);
      await this.#backOff(cause);
      throw new Error(`logspool: ${what}: ${why}`, { cause });
    }
  }

  async #backOff(cause: unknown): Promise<void> {
    const { catalog, notices } = this.#context;
    const answer = cause instanceof RefusedError ? cause.answer : undefined;
    this.#failures++;
    const waitMs = backoffMs(this.#failures, FIRST_BACKOFF_MS, MAX_BACKOFF_MS);
    this.#backoffUntil = performance.now() + waitMs;
    this.shipWithin(0);

    const isWrongAnswer = answer && answer.refusal !== 'outage';
    const isWorthNotice = isWrongAnswer || this.#failures >= FAILURES_BEFORE_NOTICE;
    await catalog.change((draft) => {
      const log = draft.logs.get(this.route.log);
      if (!log) return;
      releaseLease(draft, log, this.route.owner);
      if (answer?.retryAfterMs) beginPause(draft, log, answer.retryAfterMs);
      // A server that limits the rate wants fewer requests, not more.
      if (answer?.status !== 429) keepRequestsSmall(draft, log);
      if (answer && isNoAnswer(answer)) noteNoAnswer(draft, log);
      if (!isWorthNotice || log.isStalled) return;
      draft.edit(log).isStalled = true;
      notices.recordStall(draft, log, answer?.summary ?? 'no request could be made');
    });
  }
}
