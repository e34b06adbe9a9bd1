import { countDrops } from '../../loggers/drops.js';
import type { Spool } from '../../loggers/spool.js';
import { randomId } from '../../platform/random-id.js';
import { toBatch, weightOfLone } from '../../protocol/hand-over.js';
import type { Batch, LoneBatch, LoneRecord, OneWay } from '../../protocol/messages.js';
import type { Contents } from './open-batch.js';

/** No more is handed to an engine that is this far behind. */
const MAX_CHARS_UNDER_WAY = 10_000_000;
/** What a batch counts for besides its records, so that the limits also hold for tiny ones. */
const BATCH_WEIGHT_CHARS = 2000;
/** Past this much uncommitted text, the oldest that is not yet under way is dropped. */
const MAX_WAITING_CHARS = 64_000_000;

/** What the queue needs from the channel around it. */
export interface QueueHooks {
  /** The engine, if one is running. */
  engine(): OneWay | undefined;
  /** The queue is about to grow. This is on the path of every record. */
  growing(): void;
  /** Gets each batch in turn, but a lone one only if it is needed before it is committed. */
  added(batch: Batch): void;
  /** Gets the other lone ones, in the same order. */
  committedLone(batch: LoneBatch): void;
  /** It has left the queue: committed, failed or dropped. */
  removed(batch: Batch): void;
}

interface Queued {
  batch: Batch;
  chars: number;
  records: number;
}

/** A `flush` that waits for the batches up to number `through`. */
interface Waiter {
  through: number;
  resolve(): void;
  reject(cause: unknown): void;
}

const charsOf = ({ record }: LoneBatch): number => weightOfLone(record) + BATCH_WEIGHT_CHARS;

/** Numbers the batches, hands them to the engine, and keeps each until it is committed. */
export class BatchQueue {
  /** The records in the queue. */
  records = 0;
  private readonly spool: Spool;
  private readonly hooks: QueueHooks;
  private readonly writer = randomId();
  /** The oldest batches, which the engine has. */
  private underWay: Queued[] = [];
  /** The batches after those, if they are lone ones. The engine has them too. */
  private lone: LoneBatch[] = [];
  /** The batches after those, which wait for an engine or for room. */
  private held: Queued[] = [];
  private waiters: Waiter[] = [];
  private chars = 0;
  private charsUnderWay = 0;
  private lastNumber = 0;
  /** No batch up to this number is in the queue any more. */
  private confirmed = 0;

  constructor(spool: Spool, hooks: QueueHooks) {
    this.spool = spool;
    this.hooks = hooks;
  }

  /** Whether a batch that is added now would go at once. */
  hasRoom(): boolean {
    return this.charsUnderWay < MAX_CHARS_UNDER_WAY && !!this.hooks.engine();
  }

  add({ parts, chars, records }: Contents): void {
    this.unfoldLone();
    const number = ++this.lastNumber;
    const { writer, confirmed } = this;
    const batch: Batch = { format: 1, writer, number, confirmed, parts };
    const queued = { batch, chars: chars + BATCH_WEIGHT_CHARS, records };
    this.held.push(queued);
    this.chars += queued.chars;
    this.records += records;
    this.hooks.growing();
    this.hooks.added(batch);
    this.send();
    if (this.chars > MAX_WAITING_CHARS) this.dropOldest();
  }

  /** Hands one record over as a batch. There must be room. */
  addLone(record: LoneRecord): void {
    const { writer, confirmed } = this;
    const batch = { writer, number: ++this.lastNumber, confirmed, record };
    const chars = charsOf(batch);
    this.lone.push(batch);
    this.chars += chars;
    this.charsUnderWay += chars;
    this.records++;
    this.hooks.growing();
    this.hooks.engine()?.appendLone(batch);
  }

  /** Turns the lone batches into ordinary ones, which is cheaper for many at a time. */
  unfoldLone(): void {
    for (const lone of this.lone.splice(0)) {
      const batch = toBatch(lone);
      this.underWay.push({ batch, chars: charsOf(lone), records: 1 });
      this.hooks.added(batch);
    }
  }

  /** Hands held batches to the engine, until that much is under way. */
  send(maxChars = MAX_CHARS_UNDER_WAY): void {
    const engine = this.hooks.engine();
    while (engine && this.charsUnderWay < maxChars) {
      const next = this.held.shift();
      if (!next) return;
      this.underWay.push(next);
      this.charsUnderWay += next.chars;
      engine.append(next.batch);
    }
  }

  /** Called when an engine starts. It gets all that the one before it left uncommitted. */
  resend(): void {
    this.unfoldLone();
    this.held = [...this.underWay, ...this.held];
    this.underWay = [];
    this.charsUnderWay = 0;
    this.proceed();
  }

  /** The batches up to that number are committed. Says whether that is news. */
  commit(through: number): boolean {
    const { chars } = this;
    this.releaseLone(through);
    this.takeThrough(through);
    const isNews = this.chars < chars;
    this.proceed();
    return isNews;
  }

  /** The batches up to that number cannot be stored. */
  fail(through: number, cause: unknown): void {
    const { drops } = this.spool;
    // Counted with no notice, which would only fail in the same way.
    for (const { records } of this.takeThrough(through)) {
      drops.failed = (drops.failed ?? 0) + records;
    }
    for (const { reject } of this.waiters.splice(0)) reject(cause);
    this.proceed();
  }

  /** Resolves when the batches so far are committed, and rejects if one of them fails. */
  drained(): Promise<void> {
    return new Promise((resolve, reject) => {
      this.waiters.push({ through: this.lastNumber, resolve, reject });
      this.proceed();
    });
  }

  /** The batches that are not known to be committed. */
  batches(): Batch[] {
    this.unfoldLone();
    return [...this.underWay, ...this.held].map(({ batch }) => batch);
  }

  isEmpty(): boolean {
    return !this.chars;
  }

  /** Sends what there is room for, and answers those whose batches are gone. */
  private proceed(): void {
    this.unfoldLone();
    this.send();
    const oldest = this.underWay[0] ?? this.held[0];
    const confirmed = oldest ? oldest.batch.number - 1 : this.lastNumber;
    this.confirmed = confirmed;
    for (const { through, resolve } of this.waiters) if (through <= confirmed) resolve();
    this.waiters = this.waiters.filter(({ through }) => through > confirmed);
    if (this.waiters.length) this.hooks.engine()?.confirm();
  }

  /** These never have to become ordinary batches. */
  private releaseLone(through: number): void {
    const committed = this.lone.filter(({ number }) => number <= through);
    this.lone.splice(0, committed.length);
    for (const batch of committed) {
      const chars = charsOf(batch);
      this.chars -= chars;
      this.charsUnderWay -= chars;
      this.records--;
      this.hooks.committedLone(batch);
    }
  }

  private takeThrough(number: number): Queued[] {
    this.unfoldLone();
    const taken = this.underWay.filter(({ batch }) => batch.number <= number);
    this.underWay.splice(0, taken.length);
    for (const queued of taken) {
      this.charsUnderWay -= queued.chars;
      this.release(queued);
    }
    return taken;
  }

  private dropOldest(): void {
    while (this.chars > MAX_WAITING_CHARS) {
      const [oldest, next] = this.held;
      if (!oldest || !next) return;
      this.held.shift();
      // Its commands still count, and go with the next batch.
      next.batch.parts.unshift(...oldest.batch.parts.filter(({ command }) => command));
      countDrops(this.spool, 'overflow', oldest.records);
      this.release(oldest);
    }
  }

  private release({ batch, chars, records }: Queued): void {
    this.chars -= chars;
    this.records -= records;
    this.hooks.removed(batch);
  }
}
