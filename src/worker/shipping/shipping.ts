// From the top down: `Shipping` knows which logs ship, a `Scheduler` when one does, a `Round` moves
// its cursors, a `Delivery` gets one shipment through, and an `Endpoint` makes the requests.
import { groupBy } from '../../platform/group-by.js';
import { randomId } from '../../platform/random-id.js';
import type { EngineSettings, LogSpec } from '../../protocol/messages.js';
import type { ShippingCommands, ShipSpec } from '../../protocol/shipping.js';
import { hasBacklog, keepReceipt } from '../files/cursor.js';
import type { Draft } from '../storage/draft.js';
import { newRetryState } from './delivery.js';
import { Endpoint } from './endpoint.js';
import { HeaderSource } from './header-source.js';
import { Milestones } from './milestones.js';
import { type ShippingContext, startDelivery, tellShipped } from './route.js';
import { Scheduler } from './scheduler.js';

/** This many waiting records make a request worth sending before the interval is up. */
const FULL_REQUEST_RECORDS = 2000;

type Settings = Pick<EngineSettings, 'logs' | 'headers' | 'app'>;

/** All the shipping of one engine: which logs it ships, each by a scheduler of its own. */
export class Shipping {
  readonly #schedulers = new Map<string, Scheduler>();
  readonly #context: ShippingContext;
  #settings: Settings = { logs: [] };

  constructor(context: ShippingContext) {
    this.#context = context;
  }

  /** Sets the logs that the page ships, and at once stops shipping the others. */
  configure(settings: Settings): void {
    this.#settings = settings;
    for (const [name, scheduler] of this.#schedulers) {
      const { endpoint, headersFrom } = scheduler.route;
      const spec = this.#openLog(headersFrom)?.ship;
      const borrowsHeaders = headersFrom !== name;
      if (spec?.url !== endpoint.spec.url || (borrowsHeaders && this.#openLog(name))) {
        scheduler.stop();
        this.#schedulers.delete(name);
      } else {
        this.#update(scheduler, borrowsHeaders ? endpoint.spec : spec);
      }
    }
  }

  /** Schedules each log with a backlog: at once if it `isOverdue` or large, or else by its interval. */
  schedule(draft: Draft, isOverdue: boolean): void {
    const waiting = [...draft.files.values()].filter(hasBacklog);
    for (const [name, files] of groupBy(waiting, ({ log }) => log)) {
      const scheduler = this.#schedulerOf(name, draft.logs.get(name)?.spec);
      if (!scheduler) continue;
      tellShipped(scheduler.route, this.#context, draft);
      const { spec, headers } = scheduler.route.endpoint;
      const records = files.reduce((sum, { unshipped }) => sum + unshipped, 0);
      scheduler.shipWithin(isOverdue || records >= FULL_REQUEST_RECORDS ? 0 : spec.intervalMs);
      headers.prepare();
    }
  }

  /** Ships everything now. Rejects with the first failure, once all have been tried. */
  async shipAll(): Promise<void> {
    await this.#context.catalog.read((draft) => this.schedule(draft, false));
    const rounds = [...this.#schedulers.values()].map((scheduler) => scheduler.shipNow());
    await Promise.allSettled(rounds);
    await Promise.all(rounds);
  }

  endBackOff(): void {
    for (const scheduler of this.#schedulers.values()) scheduler.endBackOff();
  }

  /** What the page may ask for. */
  commands(): ShippingCommands {
    const { catalog } = this.#context;
    return {
      acknowledge: (receipt) => catalog.change((draft) => keepReceipt(draft, receipt)),
      sendable: (log) =>
        catalog.read((draft) =>
          draft.filesOf(log).map(({ id, start, end, withheld = 0 }) => ({
            file: id,
            start: Math.max(start, withheld),
            end,
          })),
        ),
      deliver: async (log, lines) => {
        const route = this.#schedulerOf(log)?.route;
        if (!route) throw new Error('shipping has been turned off');
        const hooks = { newestLine: async () => lines.at(-1), saveProgress: async () => {} };
        await startDelivery(route, this.#context, hooks).run(lines);
      },
    };
  }

  #openLog(name: string): LogSpec | undefined {
    return this.#settings.logs.find(({ rules }) => rules.file === name);
  }

  /**
   * A log that this page doesn't have open (yesterday's job, a renamed file) is shipped too if an
   * open one goes to the same URL, and with that one's headers.
   */
  #schedulerOf(log: string, stored?: LogSpec): Scheduler | undefined {
    const known = this.#schedulers.get(log);
    if (known) return known;
    const own = this.#openLog(log);
    const spec = (own ?? stored)?.ship;
    const lender = own ?? this.#settings.logs.find(({ ship }) => ship?.url === spec?.url);
    if (!spec || !lender) return undefined;

    const headersFrom = lender.rules.file;
    const endpoint = new Endpoint(
      spec,
      new HeaderSource(this.#context.host, headersFrom, spec.url),
    );
    const route = {
      log,
      headersFrom,
      owner: randomId(),
      endpoint,
      retry: newRetryState(),
      milestones: new Milestones(),
    };
    const scheduler = new Scheduler(route, this.#context);
    this.#update(scheduler, spec);
    this.#schedulers.set(log, scheduler);
    return scheduler;
  }

  /** How the page signs in is the open log's to say. */
  #update({ route: { endpoint, headersFrom } }: Scheduler, spec: ShipSpec): void {
    endpoint.spec = { ...spec, credentials: this.#openLog(headersFrom)?.ship?.credentials };
    endpoint.app = this.#settings.app;
    endpoint.headers.configure(this.#settings.headers?.get(headersFrom));
  }
}
