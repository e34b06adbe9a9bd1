import { receiptOf } from '../../protocol/receipt.js';
import type { StoredLog } from '../../protocol/schema.js';
import { advanceCursor, dropSpentReceipts, keepReceipt } from '../files/cursor.js';
import type { Draft } from '../storage/draft.js';
import { type Backlog, backlogOf, newestLine, nextShipment } from './backlog.js';
import {
  keepRequestsSmall,
  maxRequestChars,
  isWorthLoneRecord,
  noteAnswer,
} from './request-size.js';
import type { Delivery } from './delivery.js';
import { isLeftByOther, leaseHolder, pauseLeftMs, releaseLease, takeLease } from './lease.js';
import { type Route, type ShippingContext, startDelivery, tellShipped } from './route.js';

/** How soon a tab looks again whether another has finished. */
const LEASE_POLL_MS = 1000;

/** What a round does next. */
type Step =
  | { action: 'wait'; waitMs: number }
  | { action: 'ship'; backlog: Backlog; maxChars: number }
  | { action: 'end' };

/** Ships what a log holds as the round begins, one shipment after another. */
export class Round {
  /** The server has taken something, so earlier failures need not slow the next try. */
  hasProgressed = false;
  readonly #route: Route;
  readonly #context: ShippingContext;
  readonly #isForced: boolean;
  /** By file. Without a goal, a page that never stops logging would never see `flush` resolve. */
  #goal: Map<number, number> | undefined;

  /** A forced round doesn't leave the work to a tab that has the lease. */
  constructor(route: Route, context: ShippingContext, isForced: boolean) {
    this.#route = route;
    this.#context = context;
    this.#isForced = isForced;
  }

  /** Gives 0 when all is shipped, or else how long to wait. Rejects when records are not taken. */
  async run(): Promise<number> {
    const { catalog, retention, progressed } = this.#context;
    for (;;) {
      await retention.keep(catalog);
      const step = await catalog.changeFresh((draft) => this.#nextStep(draft));
      if (step.action === 'wait') return step.waitMs;
      if (step.action === 'ship') await this.#ship(step.backlog, step.maxChars);
      progressed();
      if (step.action === 'end') return 0;
    }
  }

  #isBehind(draft: Draft): boolean {
    const files = draft.filesOf(this.#route.log);
    const goal = this.#goal ?? new Map(files.map(({ id, end }) => [id, end]));
    this.#goal = goal;
    return files.some(({ id, shipped }) => shipped < (goal.get(id) ?? 0));
  }

  #nextStep(draft: Draft): Step {
    const { log: name, owner, endpoint, retry } = this.#route;
    const log = draft.logs.get(name);
    tellShipped(this.#route, this.#context, draft);
    if (!log || draft.consent !== 'ship' || !this.#isBehind(draft)) return { action: 'end' };
    const waitMs = pauseLeftMs(log) || this.#leaseWaitMs(log);
    if (waitMs) return { action: 'wait', waitMs };
    if (isLeftByOther(log, owner)) keepRequestsSmall(draft, log);
    const allowedChars = maxRequestChars(draft, log);
    // After a failure the delivery knows better: the server may be limiting the rate.
    const isFirstTry = !this.hasProgressed && !retry.failures;
    if (log.isUnanswered || (isFirstTry && isWorthLoneRecord(allowedChars))) {
      retry.startsSmall = true;
    }
    takeLease(draft, log, owner);
    const maxChars = Math.min(retry.maxChars, allowedChars);
    return { action: 'ship', backlog: backlogOf(draft, name, endpoint.spec), maxChars };
  }

  #leaseWaitMs(log: StoredLog): number {
    const holder = leaseHolder(log);
    return holder && holder !== this.#route.owner && !this.#isForced ? LEASE_POLL_MS : 0;
  }

  async #ship(backlog: Backlog, maxChars: number): Promise<void> {
    const { log, owner } = this.#route;
    const { lines, advances, isLast } = await nextShipment(backlog, maxChars);
    const keepSettled = (): Promise<void> =>
      this.#settle(delivery, (draft) => keepReceipt(draft, receiptOf(log, [...delivery.settled])));
    const delivery = startDelivery(this.#route, this.#context, {
      newestLine: async () => (isLast ? lines.at(-1) : newestLine(backlog)),
      saveProgress: keepSettled,
    });
    try {
      await delivery.run(lines);
    } catch (error) {
      await keepSettled();
      throw error;
    } finally {
      this.hasProgressed ||= delivery.settled.size > 0;
    }
    await this.#settle(delivery, (draft, stored) => {
      for (const advance of advances) advanceCursor(draft, advance);
      tellShipped(this.#route, this.#context, draft);
      dropSpentReceipts(draft, log);
      if (lines.length && stored.isStalled) delete draft.edit(stored).isStalled;
      if (!this.#isBehind(draft)) releaseLease(draft, stored, owner);
    });
  }

  /** Commits what a delivery has achieved, together with the count of what it has given up. */
  async #settle(delivery: Delivery, note: (draft: Draft, log: StoredLog) => void): Promise<void> {
    const { catalog, notices, problem } = this.#context;
    const { count, reason } = delivery.rejected;
    delivery.rejected.count = 0;
    if (count) problem(`${this.#route.endpoint.spec.url} refused records for good`, reason);
    await catalog.change((draft) => {
      const log = draft.logs.get(this.#route.log);
      if (!log) return;
      notices.recordDrops(draft, log, 'rejected', count);
      // The notice goes in this round too.
      if (count) this.#goal = undefined;
      if (delivery.settled.size) noteAnswer(draft, log);
      note(draft, log);
    });
  }
}
