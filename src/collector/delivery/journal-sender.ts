import { basename } from 'node:path';
import { setTimeout as sleep } from 'node:timers/promises';
import { MAX_TIMER_MS } from '../../platform/background-timer.js';
import { backoffMs } from '../../retry/backoff.js';
import type { Journal } from '../journal/journal.js';
import { bytesAfter, type Cursor, readBlock } from './journal-reader.js';
import type { Outlet } from './outlet.js';
import { LookAhead } from './look-ahead.js';

/** Unless there is this much to send, records gather a while: databases like few, large inserts. */
const GATHER_BYTES = 256 << 10;
const GATHER_MS = 250;
const FIRST_RETRY_MS = 250;
const LAST_RETRY_MS = 15_000;
const REFUSED_RETRY_MS = 2000;
/** Records that wait are in memory. Past this, the rest stay in the files. */
const MAX_WAITING_BYTES = 1 << 20;

/** Takes the journal to one destination, at that destination's own pace. */
export class JournalSender {
  /** What is saved. It trails `position` while records wait, or the destination holds them back. */
  cursor: Cursor;
  /** How far it has read. */
  private position: Cursor;
  private readonly lookAhead: LookAhead;
  private readonly draining = new AbortController();
  private isAbandoned = false;
  private running: Promise<void> | undefined;
  /** Says that the journal has grown. */
  wake = (): void => {};

  constructor(
    private readonly journal: Journal,
    readonly outlet: Outlet,
    cursor: Cursor,
    private readonly saveCursor: () => Promise<void>,
  ) {
    this.cursor = cursor;
    this.position = cursor;
    this.lookAhead = new LookAhead(journal, outlet);
  }

  /** The bytes of the journal that the destination has yet to take. */
  get backlog(): number {
    return this.unreadBytes + this.outlet.waitingBytes;
  }

  private get unreadBytes(): number {
    return bytesAfter(this.journal, this.position);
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
    this.isAbandoned = true;
  }

  /** Keeps its places true when records are cut out of a file. */
  relocate(move: (cursor: Cursor) => Cursor): void {
    const isSaved = this.cursor === this.position;
    this.position = move(this.position);
    this.cursor = isSaved ? this.position : move(this.cursor);
    this.lookAhead.restart();
  }

  private async run(): Promise<void> {
    const { condition } = this.outlet;
    let failures = 0;
    while (!this.isAbandoned) {
      const isDraining = this.draining.signal.aborted;
      const doneBefore = condition.delivered + condition.skipped;
      const isWell = await this.step(isDraining);
      const hasAdvanced = isWell || condition.delivered + condition.skipped > doneBefore;
      if (isDraining && !(hasAdvanced && this.backlog > 0)) return;
      failures = hasAdvanced ? 0 : failures + 1;
      if (isWell) await this.gather();
      else await this.backOff(failures);
    }
  }

  /** Reads on and sends. Resolves with whether all went well. */
  private async step(isDraining: boolean): Promise<boolean> {
    const { outlet } = this;
    try {
      const hasRoom = outlet.waitingBytes < MAX_WAITING_BYTES;
      const isRefusing = outlet.condition.problem === 'refusing';
      if (hasRoom) await this.readOn();
      else if (isRefusing) await this.lookAhead.tryAhead(() => this.position);
      if (this.isAbandoned) return false;
      const isLast = isDraining && !this.unreadBytes;
      const isWell = await outlet.send(isLast ? Infinity : Date.now());
      await this.settle();
      return isWell;
    } catch (error) {
      outlet.condition.fail(error);
      return false;
    }
  }

  private readOn(): Promise<void> {
    return this.journal.whileUnchanged(async () => {
      const block = await readBlock(this.journal, this.position);
      if (!block) return;
      const { entries, end, missing } = block;
      if (missing)
        this.outlet.condition.warn(`${basename(missing)} was removed before it was delivered`);
      this.outlet.add(this.lookAhead.withoutSettled(entries));
      this.position = end;
    });
  }

  private async settle(): Promise<void> {
    const { destination, waiting } = this.outlet;
    const isHolding = waiting.length > 0 || destination.dueAt?.() !== undefined;
    if (isHolding || this.isAbandoned || this.cursor === this.position) return;
    this.cursor = this.position;
    await this.saveCursor();
  }

  private async gather(): Promise<void> {
    const dueAt = this.outlet.destination.dueAt?.() ?? Infinity;
    if (!this.backlog) await this.untilWoken(dueAt - Date.now());
    if (this.backlog < GATHER_BYTES) await this.pause(GATHER_MS);
  }

  /** A destination that refuses some records may well take the next, so those are not kept long. */
  private async backOff(failures: number): Promise<void> {
    const isRefusing = this.outlet.condition.problem === 'refusing';
    if (isRefusing && !failures && this.unreadBytes >= GATHER_BYTES) return;
    const maxMs = isRefusing ? REFUSED_RETRY_MS : LAST_RETRY_MS;
    await this.pause(backoffMs(failures, FIRST_RETRY_MS, maxMs));
  }

  private pause(ms: number): Promise<void> {
    return sleep(ms, undefined, { signal: this.draining.signal, ref: false }).catch(() => {});
  }

  private async untilWoken(maxMs: number): Promise<void> {
    if (this.draining.signal.aborted) return;
    await new Promise<void>((resolve) => {
      const timer = setTimeout(resolve, Math.max(Math.min(maxMs, MAX_TIMER_MS), 0)).unref();
      this.wake = () => {
        clearTimeout(timer);
        resolve();
      };
    });
  }
}
