import type { Spool } from '../../loggers/spool.js';
import { afterTask } from '../../platform/after-task.js';
import { now } from '../../platform/now.js';
import type { Command } from '../../protocol/messages.js';
import type { LogEvent } from '../../record/event.js';
import type { Source } from '../../record/source.js';
import type { LogHandle } from '../log-handle.js';
import type { BatchQueue } from './batch-queue.js';
import { OpenBatch } from './open-batch.js';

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
  private open: OpenBatch | undefined;
  private allowance = FULL_ALLOWANCE;
  private lastTime = 0;
  private awaitsTaskEnd = false;

  constructor(spool: Spool, queue: BatchQueue) {
    this.spool = spool;
    this.queue = queue;
  }

  /** Adds a formatted record. */
  write(log: LogHandle, source: Source, event: LogEvent, text: string): void {
    if (this.open?.isFullBefore(event)) this.seal();
    if (event.time !== this.lastTime) this.earnAllowance(event.time);
    this.open ??= new OpenBatch();
    this.open.add(log, source, event, text);
    // An asynchronous appender writes outside any log call.
    if (!this.spool.delivering) this.awaitTaskEnd();
  }

  command(log: LogHandle, command: Command): void {
    this.open ??= new OpenBatch();
    this.open.addCommand(log, command, now());
    this.awaitTaskEnd();
  }

  /** Called when a log call has reached all its appenders. */
  endCall(): void {
    if (!this.open) return;
    if (this.allowance > 0 && this.queue.hasRoom()) {
      this.allowance--;
      this.seal();
    }
    if (this.open || this.onTaskEnd || this.allowance < PROMPT_CALLS_PER_TASK) this.awaitTaskEnd();
  }

  /** Sends what has gathered, if the engine has room. Otherwise it goes on gathering. */
  offer(): void {
    if (this.queue.hasRoom()) this.seal();
  }

  /** Ends the open batch and queues it. */
  seal(): void {
    const { open } = this;
    if (!open) return;
    this.open = undefined;
    open.endChunks();
    this.queue.add(open);
  }

  /** Resolves when all that has been written so far is committed. */
  flush(): Promise<void> {
    this.seal();
    return this.queue.drained();
  }

  /** The records that are not known to be safe. */
  waitingRecords(): number {
    return this.queue.records + (this.open?.records ?? 0);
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
