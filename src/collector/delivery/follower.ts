import { setTimeout as sleep } from 'node:timers/promises';
import { MAX_TIMER_MS } from '../../platform/max-timer.js';
import { parseLines } from '../entry.js';
import type { Journal } from '../journal/journal.js';
import { readLines } from '../journal/read-lines.js';
import type { Delivery } from './destination.js';
import type { Outlet } from './outlet.js';

/** The next byte of the journal that a destination needs. */
export type Cursor = readonly [segment: number, offset: number];

/** Unless there is this much to send, records gather a while: databases like few, large inserts. */
const GATHER_BYTES = 256 << 10;
const GATHER_MS = 250;
const FIRST_RETRY_MS = 250;
const LAST_RETRY_MS = 15_000;

/** Takes the journal to one destination, at that destination's own pace. */
export class Follower {
  /** What is saved. It trails `position` while the destination holds records back. */
  cursor: Cursor;
  private position: Cursor;
  private batch: { deliveries: Delivery[]; end: Cursor } | undefined;
  private readonly draining = new AbortController();
  private abandoned = false;
  private running: Promise<void> | undefined;
  /** Says that the journal has grown. */
  wake = (): void => {};

  constructor(
    private readonly journal: Journal,
    readonly outlet: Outlet,
    cursor: Cursor,
    private readonly saveCursor: () => Promise<void>,
  ) {
    this.cursor = this.position = cursor;
  }

  /** The bytes of the journal that the destination has yet to see. */
  get backlog(): number {
    const [number, offset] = this.position;
    return this.journal.segments
      .filter((segment) => segment.number >= number)
      .reduce(
        (sum, segment) =>
          sum + Math.max(segment.size - (segment.number === number ? offset : 0), 0),
        0,
      );
  }

  start(): void {
    this.running = this.run();
  }

  /** Resolves once the destination has caught up, or has failed. The rest waits in the files. */
  async drain(): Promise<void> {
    this.draining.abort();
    this.wake();
    await this.running;
  }

  /** Ends a drain that takes too long. Nothing more is sent or saved. */
  abandon(): void {
    this.abandoned = true;
  }

  private async run(): Promise<void> {
    const { signal } = this.draining;
    const pause = (ms: number): Promise<void> =>
      sleep(ms, undefined, { signal, ref: false }).catch(() => {});
    for (let retryMs = FIRST_RETRY_MS; !this.abandoned;) {
      const isLastTry = signal.aborted;
      const { failures } = this.outlet;
      try {
        await this.step();
        retryMs = FIRST_RETRY_MS;
        if (!this.backlog) {
          if (signal.aborted) return await this.settle(Infinity);
          await this.idle();
        }
        if (this.backlog < GATHER_BYTES) await pause(GATHER_MS);
      } catch (error) {
        if (this.outlet.failures === failures) this.outlet.fail(error);
        if (isLastTry) return;
        await pause(retryMs * (0.5 + Math.random() / 2));
        retryMs = Math.min(retryMs * 2, LAST_RETRY_MS);
      }
    }
  }

  private async step(): Promise<void> {
    this.batch ??= await this.read();
    if (this.batch) {
      await this.outlet.send(this.batch.deliveries);
      this.position = this.batch.end;
      this.batch = undefined;
    }
    await this.settle(Date.now());
  }

  private async settle(time: number): Promise<void> {
    if (this.abandoned) return;
    await this.outlet.flush(time);
    const isHolding = this.outlet.destination.dueAt?.() !== undefined;
    if (isHolding || this.abandoned || this.cursor === this.position) return;
    this.cursor = this.position;
    await this.saveCursor();
  }

  private async read(): Promise<Follower['batch']> {
    const [number, offset] = this.position;
    const segment = this.journal.segments.find((segment) =>
      segment.number === number ? segment.size > offset : segment.number > number && segment.size,
    );
    if (!segment) return undefined;
    const { path, size } = segment;
    const start = segment.number === number ? offset : 0;
    for await (const lines of readLines(path, start, size)) {
      const deliveries = this.outlet.select(parseLines(lines).entries);
      return { deliveries, end: [segment.number, start + lines.length] };
    }
    this.outlet.fail(new Error(`${path} was removed before it was delivered`));
    return { deliveries: [], end: [segment.number, size] };
  }

  private idle(): Promise<void> {
    const waitMs = (this.outlet.destination.dueAt?.() ?? Infinity) - Date.now();
    return new Promise((resolve) => {
      const timer = setTimeout(resolve, Math.max(Math.min(waitMs, MAX_TIMER_MS), 0)).unref();
      this.wake = () => {
        clearTimeout(timer);
        resolve();
      };
    });
  }
}
