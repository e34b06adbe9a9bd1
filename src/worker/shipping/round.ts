import { receiptOf } from '../../protocol/receipt.js';
import type { StoredLog } from '../../protocol/schema.js';
import { advanceCursor, dropSpentReceipts, hasBacklog, keepReceipt } from '../files/cursor.js';
import type { Draft } from '../storage/draft.js';
import { type Backlog, backlogOf, newestLine, nextShipment } from './backlog.js';
import type { Delivery } from './delivery.js';
import { leaseHolder, pauseLeftMs, RELAY, releaseLease, takeLease } from './lease.js';
import { type Route, type ShippingContext, startDelivery } from './route.js';

/** How soon a tab looks again whether another has finished. */
const LEASE_POLL_MS = 1000;
const RELAY_POLL_MS = 100;

/** What a round does next. `batch` is the page's last one that the catalog held at the time. */
type Step =
  | { action: 'wait'; waitMs: number }
  | { action: 'ship'; backlog: Backlog; batch: number }
  | { action: 'end'; isAtEnd: boolean; batch: number };

/** Ships what a log holds as the round begins, one shipment after another. */
export class Round {
  /** The server has taken something, so earlier failures need not slow the next try. */
  hasProgressed = false;
  readonly #route: Route;
  readonly #context: ShippingContext;
  readonly #isForced: boolean;
  /** By file. Without a goal, a page that never stops logging would never see `flush` resolve. */
  #goal: Map<number, number> | undefined;
  #toldBatch: number | undefined;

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
      const hasCaughtUp = step.action === 'ship' ? await this.#ship(step.backlog) : step.isAtEnd;
      if (hasCaughtUp) this.#tellShipped(step.batch);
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
    const { log: name, owner, endpoint } = this.#route;
    const log = draft.logs.get(name);
    const batch = this.#context.lastBatch();
    if (!log || draft.consent !== 'ship' || !this.#isBehind(draft)) {
      return { action: 'end', isAtEnd: !draft.filesOf(name).some(hasBacklog), batch };
    }
    const waitMs = pauseLeftMs(log) || this.#leaseWaitMs(log);
    if (waitMs) return { action: 'wait', waitMs };
    takeLease(draft, log, owner);
    return { action: 'ship', backlog: backlogOf(draft, name, endpoint.spec), batch };
  }

  #leaseWaitMs(log: StoredLog): number {
    const holder = leaseHolder(log);
    if (holder === RELAY) return RELAY_POLL_MS;
    return holder && holder !== this.#route.owner && !this.#isForced ? LEASE_POLL_MS : 0;
  }

  /** Sends the next shipment, and says whether that was all of the backlog. */
  async #ship(backlog: Backlog): Promise<boolean> {
    const { log, experience, owner } = this.#route;
    const { lines, advances, isLast } = await nextShipment(backlog, experience.maxChars);
    const keepSettled = (): Promise<void> =>
      this.#settle(delivery, (draft) => keepReceipt(draft, receiptOf(log, [...delivery.settled])));
    const delivery = startDelivery(this.#route, this.#context, {
      newestLine: async () => (isLast ? lines.at(-1) : newestLine(backlog)),
      beforeTrial: keepSettled,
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
      dropSpentReceipts(draft, log);
      if (lines.length && stored.isStalled) delete draft.edit(stored).isStalled;
      if (!this.#isBehind(draft)) releaseLease(draft, stored, owner);
    });
    return isLast;
  }

  /** Commits what a delivery has achieved, together with the count of what it has given up. */
  async #settle(delivery: Delivery, note: (draft: Draft, log: StoredLog) => void): Promise<void> {
    const { catalog, notices, trouble } = this.#context;
    const { count, reason } = delivery.rejected;
    delivery.rejected.count = 0;
    if (count) trouble(`${this.#route.endpoint.spec.url} refused records for good`, reason);
    await catalog.change((draft) => {
      const log = draft.logs.get(this.#route.log);
      if (!log) return;
      notices.recordDrops(draft, log, 'rejected', count);
      // The notice goes in this round too.
      if (count) this.#goal = undefined;
      note(draft, log);
    });
  }

  #tellShipped(batch: number): void {
    if (batch === this.#toldBatch) return;
    this.#toldBatch = batch;
    const { log, endpoint } = this.#route;
    void this.#context.host({ type: 'shipped', log, batch, takesGzip: endpoint.takesGzip });
  }
}
