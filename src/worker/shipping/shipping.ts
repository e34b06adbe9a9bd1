import type { Host, LogSpec } from '../../protocol/messages.js';
import type { Draft } from '../storage/draft.js';
import { Courier } from './courier.js';
import { hasBacklog, Shipper, type ShipperContext } from './shipper.js';

/** This many waiting records make a request worth sending before the interval is up. */
const FULL_REQUEST_RECORDS = 2000;

/** The shippers of one engine: one for each log that its page ships. */
export class Shipping {
  private readonly shippers = new Map<string, Shipper>();
  private readonly context: ShipperContext;
  private readonly host: Host;
  private open: readonly LogSpec[] = [];

  constructor(context: ShipperContext, host: Host) {
    this.context = context;
    this.host = host;
  }

  /** Sets the logs that the page ships, and stops shipping the others. */
  configure(logs: readonly LogSpec[]): void {
    this.open = logs;
    for (const [name, shipper] of this.shippers) {
      const spec = logs.find(({ rules }) => rules.file === name)?.ship;
      if (spec?.url === shipper.spec.url) shipper.spec = spec;
      else {
        shipper.stop();
        this.shippers.delete(name);
      }
    }
  }

  /** Schedules each log with a backlog: at once if it is `overdue` or large, or else by its interval. */
  schedule(draft: Draft, overdue: boolean): void {
    const waiting = new Map<string, number>();
    for (const file of draft.files.values()) {
      if (hasBacklog(file)) waiting.set(file.log, (waiting.get(file.log) ?? 0) + file.unshipped);
    }
    for (const [name, records] of waiting) {
      const shipper = this.shipperOf(draft, name);
      shipper?.schedule(overdue || records >= FULL_REQUEST_RECORDS ? 0 : shipper.spec.intervalMs);
    }
  }

  /** Ships everything now. Rejects with the first failure, once all have been tried. */
  async shipAll(): Promise<void> {
    await this.context.catalog.read((draft) => this.schedule(draft, false));
    const rounds = [...this.shippers.values()].map((shipper) => shipper.ship(true));
    await Promise.allSettled(rounds);
    await Promise.all(rounds);
  }

  endBackOff(): void {
    for (const shipper of this.shippers.values()) shipper.endBackOff();
  }

  /**
   * A log that this page doesn't have open (yesterday's job, a renamed file) is shipped too if an
   * open one goes to the same URL, and with that one's headers.
   */
  private shipperOf(draft: Draft, name: string): Shipper | undefined {
    if (!this.shippers.has(name)) {
      const own = this.open.find(({ rules }) => rules.file === name);
      const spec = (own ?? draft.logs.get(name)?.spec)?.ship;
      const sponsor = own ?? this.open.find(({ ship }) => ship?.url === spec?.url);
      if (!spec || !sponsor) return undefined;
      this.shippers.set(
        name,
        new Shipper(name, spec, new Courier(sponsor.rules.file, this.host), this.context),
      );
    }
    return this.shippers.get(name);
  }
}
