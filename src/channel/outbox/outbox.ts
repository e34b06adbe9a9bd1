import type { Spool } from '../../loggers/spool.js';
import { afterTask } from '../../platform/after-task.js';
import { now } from '../../platform/now.js';
import type { Command, LoneRecord } from '../../protocol/messages.js';
import type { LogEvent } from '../../record/event.js';
import { type Source, type StoredSource, unpackSource } from '../../record/source.js';
import type { LogHandle } from '../log-handle.js';
import type { BatchQueue } from './batch-queue.js';
import { OpenBatch } from './open-batch.js';

/** A batch of this size goes at once, even in the middle of a burst. */
const FULL_BATCH_CHARS = 320_000;
/** Every task may hand this many log calls over one by one, however fast it makes them. */
const PROMPT_CALLS_PER_TASK = 32;
/** The allowance of such calls. It is filled when a task ends, and grows by one each millisecond. */
const FULL_ALLOWANCE = 2 * PROMPT_CALLS_PER_TASK;

/**
 * Decides when records leave the page. A task may never end, so a record goes within its log call,
 * as a batch of its own. A message costs as much as many records, so in a burst they are gathered,
 * and go once a millisecond and when the task ends.
 */
export class Outbox {
  /** While it is set, it is called at the end of each task that has written. */
  onTaskEnd: (() => void) | undefined;
  private readonly spool: Spool;
  private readonly queue: BatchQueue;
  /** The record of the log call under way, if there is nothing else to send. */
  private lone: { log: LogHandle; record: LoneRecord } | undefined;
  private open: OpenBatch | undefined;
  private allowance = FULL_ALLOWANCE;
  private lastTime = 0;
  private lastSequence = 0;
  private awaitsTaskEnd = false;

  constructor(spool: Spool, queue: BatchQueue) {
    this.spool = spool;
    this.queue = queue;
  }

  /** Adds a formatted record. A copy of release 0.1 in the same page passes its source packed. */
  write(log: LogHandle, source: Source | StoredSource, event: LogEvent, text: string): void {
    const { sequence, time } = event;
    // Additivity can bring a record here twice, and readers rely on the two sharing a batch.
    const isFull = this.open && this.open.chars >= FULL_BATCH_CHARS;
    if (isFull && sequence !== this.lastSequence) this.seal();
    this.lastSequence = sequence;
    if (time !== this.lastTime) this.earnAllowance(time);

    const isPacked = !('logger' in source);
    const { delivering } = this.spool;
    const { header, footer } = log.layout;
    if (this.open || this.lone || !delivering || isPacked || header || footer) {
      this.openBatch().add(log, isPacked ? unpackSource(source) : source, event, text);
      // An asynchronous appender writes outside any log call.
      if (!delivering) this.awaitTaskEnd();
    } else {
      this.lone = { log, record: { log: log.spec, source, sequence, time, text } };
    }
  }

  command(log: LogHandle, command: Command, time = now()): void {
    this.openBatch().addCommand(log, command, time);
    this.awaitTaskEnd();
  }

  /** Called when a log call has reached all its appenders. */
  endCall(): void {
    const { lone } = this;
    if (!lone && !this.open) return;
    if (this.allowance > 0 && this.queue.hasRoom()) {
      this.allowance--;
      this.lone = undefined;
      if (lone) this.queue.addLone(lone.record);
      else this.seal();
    } else {
      this.openBatch();
    }
    if (this.open || this.onTaskEnd || this.allowance < PROMPT_CALLS_PER_TASK) this.awaitTaskEnd();
  }

  /** Sends what has gathered, if the engine has room. Otherwise it goes on gathering. */
  offer(): void {
    if (this.queue.hasRoom()) this.seal();
  }

  /** Ends the open batch and queues it. */
  seal(): void {
    if (!this.lone && !this.open) return;
    const open = this.openBatch();
    this.open = undefined;
    open.endChunks();
    this.queue.add(open);
  }

  /** Resolves when all that has been written so far is committed. */
  flush(): Promise<void> {
    this.seal();
    return this.queue.drained();
  }

  /** The records that are not known to be committed. */
  waitingRecords(): number {
    return this.queue.records + (this.open?.records ?? 0);
  }

  private openBatch(): OpenBatch {
    const { lone } = this;
    this.lone = undefined;
    this.open ??= new OpenBatch();
    if (lone) this.open.add(lone.log, lone.record.source, lone.record, lone.record.text);
    return this.open;
  }

  private earnAllowance(time: number): void {
    const elapsedMs = Math.max(0, time - this.lastTime);
    this.allowance = Math.min(FULL_ALLOWANCE, this.allowance + elapsedMs);
    this.lastTime = time;
  }

  private awaitTaskEnd(): void {
    if (this.awaitsTaskEnd) return;
    this.awaitsTaskEnd = true;
    afterTask(() => {
      this.awaitsTaskEnd = false;
      this.allowance = FULL_ALLOWANCE;
      this.offer();
      this.onTaskEnd?.();
    });
  }
}
