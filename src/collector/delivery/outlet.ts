import { accepts } from '../../loggers/appender.js';
import type { LogRecord } from '../../record/record.js';
import type { Entry } from '../entry.js';
import { failure, type OnError } from '../trouble.js';
import { type Delivery, type Destination, RefusedRecordError } from './destination.js';
import { toEvent } from './to-event.js';

/** A destination with its filters applied, and the account of how it fares. */
export class Outlet {
  up = true;
  delivered = 0;
  refused = 0;
  failures = 0;

  constructor(
    readonly destination: Destination,
    private readonly onError: OnError,
  ) {}

  /** Those of the entries that the destination wants. */
  select(entries: readonly Entry[]): Delivery[] {
    const { threshold, filters } = this.destination;
    const gate = { threshold, filters, append() {} };
    return entries
      .map(({ line }) => {
        const record = JSON.parse(line) as LogRecord;
        return { record, line, event: toEvent(record) };
      })
      .filter((delivery) => {
        try {
          return accepts(gate, delivery.event);
        } catch (error) {
          this.skip(delivery, error);
          return false;
        }
      });
  }

  /** Writes them all, and takes from the list what is done, so that a retry sends only the rest. */
  async send(deliveries: Delivery[]): Promise<void> {
    let count = deliveries.length;
    while (deliveries.length) {
      const part = deliveries.slice(0, count);
      try {
        await this.watch(() => this.destination.write(part));
        this.delivered += part.length;
        count *= 2;
      } catch (error) {
        if (!(error instanceof RefusedRecordError)) throw error;
        if (part.length > 1) {
          count = part.length >> 1;
          continue;
        }
        this.skip(part[0]!, error);
      }
      deliveries.splice(0, part.length);
    }
  }

  /** Has the destination send what it holds back, if that is due by `time`. */
  async flush(time: number): Promise<void> {
    const dueAt = this.destination.dueAt?.();
    if (dueAt !== undefined && dueAt <= time)
      await this.watch(async () => this.destination.flush?.());
  }

  /** Counts a failure, and reports the first of an outage. */
  fail(error: unknown): void {
    this.failures++;
    if (this.up) this.onError(failure(`destination ${this.destination.name} is down`, error));
    this.up = false;
  }

  private async watch(call: () => Promise<void>): Promise<void> {
    try {
      await call();
      this.up = true;
    } catch (error) {
      if (!(error instanceof RefusedRecordError)) this.fail(error);
      throw error;
    }
  }

  private skip({ record }: Delivery, cause: unknown): void {
    // The 1st, 10th, 100th and so on: a client must not be able to flood the collector's own log.
    if (!/^10*$/.test(`${++this.refused}`)) return;
    const what = `destination ${this.destination.name} skipped record ${record.id} (${this.refused} so far)`;
    this.onError(failure(what, cause));
  }
}
