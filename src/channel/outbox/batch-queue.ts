import { countDrops } from '../../loggers/drops.js';
import type { Spool } from '../../loggers/spool.js';
import type { Batch, OneWay } from '../../protocol/messages.js';
import { type Contents, MAX_WAITING_CHARS } from './open-batch.js';

/** No more is handed to an engine that is this far behind. */
const MAX_CHARS_UNDER_WAY = 10_000_000;
/** What a batch counts for besides its records, so that the limits also hold for tiny ones. */
const BATCH_WEIGHT_CHARS = 2000;
/** The most that the page keeps a copy of while the database is lost. The engine has it too. */
const MAX_CHARS_AWAITING_DATABASE = 20_000_000;

/** What the queue needs from the channel around it. */
export interface QueueHooks {
  /** The engine, if one is running. */
  engine(): OneWay | undefined;
  /** Gets each batch before the engine does. This is on the path of every record. */
  added(batch: Batch): void;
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
  /** The memory store won't do. */
  needsDatabase: boolean;
  resolve(): void;
  reject(cause: unknown): void;
}

/** Numbers the batches, hands them to the engine, and keeps each until it is safe. */
export class BatchQueue {
  /** The records in the queue. */
  records = 0;
  /** The number of the newest batch. */
  lastNumber = 0;
  private readonly spool: Spool;
  private readonly writer: string;
  private readonly hooks: QueueHooks;
  /** The oldest batches, which the engine has committed to memory while its database is lost. */
  private inMemory: Queued[] = [];
  /** The batches after those, which the engine has. */
  private underWay: Queued[] = [];
  /** The batches after those, which wait for an engine or for room. */
  private held: Queued[] = [];
  private waiters: Waiter[] = [];
  private chars = 0;
  private charsUnderWay = 0;
  /** No batch up to this number is in the queue any more. */
  private confirmed = 0;

  constructor(spool: Spool, writer: string, hooks: QueueHooks) {
    this.spool = spool;
    this.writer = writer;
    this.hooks = hooks;
  }

  /** Whether a batch that is added now would go at once. */
  hasRoom(): boolean {
    return this.charsUnderWay < MAX_CHARS_UNDER_WAY && !!this.hooks.engine();
  }

  add({ parts, chars, records }: Contents): void {
    const number = ++this.lastNumber;
    const { writer, confirmed } = this;
    const batch: Batch = { format: 1, writer, number, confirmed, parts };
    const queued = { batch, chars: chars + BATCH_WEIGHT_CHARS, records };
    this.held.push(queued);
    this.chars += queued.chars;
    this.records += records;
    this.hooks.added(batch);
    this.send();
    if (this.chars > MAX_WAITING_CHARS) this.dropOldest();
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

  /** Called when an engine starts. It gets all that the one before it left unsafe. */
  resend(): void {
    this.held = [...this.inMemory.splice(0), ...this.underWay.splice(0), ...this.held];
    this.charsUnderWay = 0;
    this.proceed();
  }

  /**
   * The batches up to number `through` are committed, but those after `durable` only to memory.
   * Says whether any had been under way.
   */
  commit(through: number, durable: number): boolean {
    const taken = this.takeThrough(through);
    const committed = [...this.inMemory, ...taken];
    let chars = committed.reduce((sum, queued) => sum + queued.chars, 0);
    this.inMemory = [];
    for (const queued of committed) {
      const isKept = queued.batch.number > durable && chars <= MAX_CHARS_AWAITING_DATABASE;
      if (isKept) this.inMemory.push(queued);
      else this.release(queued);
      chars -= queued.chars;
    }
    this.proceed();
    return taken.length > 0;
  }

  /** The batches up to that number cannot be stored. */
  fail(through: number, cause: unknown): void {
    const { drops } = this.spool;
    for (const queued of this.takeThrough(through)) {
      // Counted with no notice, which would only fail in the same way.
      drops.failed = (drops.failed ?? 0) + queued.records;
      this.release(queued);
    }
    for (const { reject } of this.waiters.splice(0)) reject(cause);
    this.proceed();
  }

  /** Resolves when the batches up to that number are committed, and rejects if one of them fails. */
  drained(through = this.lastNumber, needsDatabase = false): Promise<void> {
    return new Promise((resolve, reject) => {
      this.waiters.push({ through, needsDatabase, resolve, reject });
      this.proceed();
    });
  }

  /** The batches that are not known to be safe. */
  batches(): Batch[] {
    return [...this.inMemory, ...this.underWay, ...this.held].map(({ batch }) => batch);
  }

  /** Those of them that are committed, but only to memory. */
  awaitingDatabase(): Batch[] {
    return this.inMemory.map(({ batch }) => batch);
  }

  /** The store has been cleared, so the page must not save those again. */
  forgetAwaitingDatabase(): void {
    for (const queued of this.inMemory.splice(0)) this.release(queued);
    this.proceed();
  }

  /** Whether there are batches that an engine has yet to commit. */
  awaitsEngine(): boolean {
    return this.underWay.length + this.held.length > 0;
  }

  /** Sends what there is room for, and answers those whose batches are done. */
  private proceed(): void {
    this.send();
    const before = (oldest: Queued | undefined): number =>
      oldest ? oldest.batch.number - 1 : this.lastNumber;
    const uncommitted = this.underWay[0] ?? this.held[0];
    this.confirmed = before(this.inMemory[0] ?? uncommitted);
    this.waiters = this.waiters.filter(({ through, needsDatabase, resolve }) => {
      const isDone = through <= (needsDatabase ? this.confirmed : before(uncommitted));
      if (isDone) resolve();
      return !isDone;
    });
    if (this.waiters.length && uncommitted) this.hooks.engine()?.confirm();
  }

  private takeThrough(number: number): Queued[] {
    const taken = this.underWay.filter(({ batch }) => batch.number <= number);
    this.underWay.splice(0, taken.length);
    for (const { chars } of taken) this.charsUnderWay -= chars;
    return taken;
  }

  private dropOldest(): void {
    while (this.chars > MAX_WAITING_CHARS) {
      const [oldest, next] = this.held;
      if (!oldest || !next) return;
      this.held.shift();
      // Its commands still count, and go with the next batch.
      next.batch.parts.unshift(...oldest.batch.parts.filter(({ command }) => command));
      if (oldest.records) countDrops(this.spool, 'overflow', oldest.records);
      this.release(oldest);
    }
  }

  private release({ batch, chars, records }: Queued): void {
    this.chars -= chars;
    this.records -= records;
    this.hooks.removed(batch);
  }
}
