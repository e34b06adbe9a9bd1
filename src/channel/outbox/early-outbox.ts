import { countDrops } from '../../loggers/drops.js';
import type { Spool } from '../../loggers/spool.js';
import { now } from '../../platform/now.js';
import { randomId } from '../../platform/random-id.js';
import type { Batch, Command } from '../../protocol/messages.js';
import type { LogEvent } from '../../record/event.js';
import { ERROR } from '../../record/level.js';
import type { Source } from '../../record/source.js';
import type { LogHandle } from '../log-handle.js';
import { type Contents, MAX_WAITING_CHARS, OpenBatch } from './open-batch.js';

/**
 * Holds what is logged until the back has arrived. The back's queue takes the batches over under the
 * same writer and numbers, so one that the front has saved meanwhile is still stored only once.
 */
export class EarlyOutbox {
  readonly writer = randomId();
  /** The first is batch number 1. */
  readonly sealed: Contents[] = [];
  private readonly spool: Spool;
  private readonly onWrite: (isUrgent: boolean) => void;
  private open = new OpenBatch();

  /** An error is urgent, and so is a record that follows a full batch. */
  constructor(spool: Spool, onWrite: (isUrgent: boolean) => void) {
    this.spool = spool;
    this.onWrite = onWrite;
  }

  write(log: LogHandle, source: Source, event: LogEvent, text: string): void {
    const isFull = this.open.isFullBefore(event);
    if (isFull) this.seal();
    this.open.add(log, source, event, text);
    this.onWrite(isFull || event.level.value >= ERROR.value);
  }

  command(log: LogHandle, command: Command): void {
    this.open.addCommand(log, command, now());
    this.onWrite(false);
  }

  /** Ends the open batch. Past the limit the oldest records go, but not the commands among them. */
  seal(): void {
    const { open, sealed } = this;
    open.endChunks();
    if (!open.parts.length) return;
    this.open = new OpenBatch();
    sealed.push(open);
    let chars = sealed.reduce((sum, contents) => sum + contents.chars, 0);
    for (const oldest of sealed) {
      if (chars <= MAX_WAITING_CHARS) break;
      chars -= oldest.chars;
      if (oldest.records) countDrops(this.spool, 'overflow', oldest.records);
      const parts = oldest.parts.filter(({ command }) => command);
      Object.assign(oldest, { parts, chars: 0, records: 0 });
    }
  }

  /** All that has been written. */
  batches(): Batch[] {
    this.seal();
    const { writer, sealed } = this;
    return sealed.map(({ parts }, at) => ({
      format: 1,
      writer,
      number: at + 1,
      confirmed: 0,
      parts,
    }));
  }

  waitingRecords(): number {
    return this.sealed.reduce((sum, { records }) => sum + records, this.open.records);
  }
}
