import { countDrops } from '../loggers/drops.js';
import { defaultSpool } from '../loggers/spool.js';
import { attempt } from '../platform/attempt.js';
import { randomId } from '../platform/random-id.js';
import type { Batch, Command, Part } from '../protocol/messages.js';
import { ChunkBuilder, ENTRY_WEIGHT } from '../record/chunk.js';
import type { LogEvent } from '../record/event.js';
import type { Source } from '../record/source.js';
import type { LogHandle } from './contract.js';

/** A batch of this size goes at once, even in the middle of a task. */
const FULL_BATCH_CHARS = 320_000;
const MAX_BATCHES_UNDER_WAY = 32;
/** Past this much uncommitted text, the oldest that is not yet under way is dropped. */
export const MAX_WAITING_CHARS = 64_000_000;

/** A batch that is kept until it is committed. It gets its number when it is sent. */
interface Sealed {
  parts: Part[];
  chars: number;
  records: number;
  batch?: Batch;
  committed: Promise<unknown>;
  settle(outcome: Promise<unknown>): void;
}

/** Gathers records into batches, and keeps each until the engine has committed it. */
export interface Outbox {
  write(log: LogHandle, source: Source, event: LogEvent, text: string): void;
  command(log: LogHandle, command: Command): void;
  /** Resolves when all that has been written so far is committed. */
  flush(): Promise<unknown>;
  /** Sends everything now, and gives the batches that are not yet committed. */
  sendAll(): Batch[];
  waitingRecords(): number;
}

/** `commit` hands a batch to the engine. `taskEnded` is called after each task that has written. */
export function createOutbox(
  commit: (batch: Batch) => Promise<unknown>,
  taskEnded: () => void,
): Outbox {
  const writer = randomId();
  const builders = new Map<string, [LogHandle, ChunkBuilder]>();
  const queue: Sealed[] = [];
  /** The builder that was written to last. */
  let open: [LogHandle, ChunkBuilder] | undefined;
  let parts: Part[] = [];
  let chars = 0;
  let records = 0;
  let lastSequence = 0;
  let lastNumber = 0;
  let underWay = 0;
  let waitingChars = 0;
  let scheduled = false;

  function addPart({ spec, layout }: LogHandle, content: Pick<Part, 'chunk' | 'command'>): void {
    const text = (make?: () => string): string | undefined => make && attempt(() => `${make()}`);
    const time = content.chunk?.time ?? Date.now();
    parts.push({
      log: spec,
      time,
      header: text(layout.header),
      footer: text(layout.footer),
      ...content,
    });
  }

  function endChunks(): void {
    for (const [log, builder] of builders.values()) addPart(log, { chunk: builder.build() });
    builders.clear();
    open = undefined;
  }

  function seal(): void {
    endChunks();
    if (!parts.length) return;
    const sealed = { parts, chars, records } as Sealed;
    sealed.committed = new Promise((resolve) => (sealed.settle = resolve));
    // Only `flush` cares about a failure; `commit` has reported it.
    sealed.committed.catch(() => {});
    queue.push(sealed);
    waitingChars += chars;
    parts = [];
    chars = records = 0;
    send(MAX_BATCHES_UNDER_WAY);
    while (waitingChars > MAX_WAITING_CHARS && underWay < queue.length - 1) {
      const oldest = queue.splice(underWay, 1)[0]!;
      countDrops(defaultSpool(), 'overflow', oldest.records);
      waitingChars -= oldest.chars;
      // Its commands still count, and go with the next batch.
      queue[underWay]!.parts.unshift(...oldest.parts.filter(({ command }) => command));
      oldest.settle(queue[underWay - 1]!.committed);
    }
  }

  function send(limit: number): void {
    for (
      let sealed: Sealed | undefined;
      underWay < limit && (sealed = queue[underWay]);
      underWay++
    ) {
      const own = sealed;
      const number = ++lastNumber;
      own.batch = {
        format: 1,
        writer,
        number,
        confirmed: (queue[0]!.batch?.number ?? number) - 1,
        parts: own.parts,
      };
      own.settle(
        commit(own.batch).finally(() => {
          queue.splice(queue.indexOf(own), 1);
          underWay--;
          waitingChars -= own.chars;
          if (queue.length) send(MAX_BATCHES_UNDER_WAY);
          else seal();
        }),
      );
    }
  }

  /** Sends at the end of the task if nothing is under way, and else with the acknowledgement. */
  function schedule(): void {
    if (scheduled) return;
    scheduled = true;
    // Not `queueMicrotask`, which an app's fake timers may replace.
    void Promise.resolve().then(() => {
      scheduled = false;
      if (!queue.length) seal();
      taskEnded();
    });
  }

  return {
    write(log, source, event, text) {
      // Additivity can bring a record here twice, and readers rely on the two sharing a batch.
      if (chars >= FULL_BATCH_CHARS && event.sequence !== lastSequence) seal();
      lastSequence = event.sequence;
      const { file } = log.spec.rules;
      if (open?.[0] !== log)
        open = builders.get(file) ?? builders.set(file, [log, new ChunkBuilder()]).get(file)!;
      open[1].add(source, event.sequence, event.time, text);
      chars += text.length + ENTRY_WEIGHT;
      records++;
      schedule();
    },
    command(log, command) {
      endChunks();
      addPart(log, { command });
      schedule();
    },
    flush() {
      seal();
      return Promise.all(queue.map(({ committed }) => committed));
    },
    sendAll() {
      seal();
      send(Infinity);
      return queue.map(({ batch }) => batch!);
    },
    waitingRecords: () => queue.reduce((sum, sealed) => sum + sealed.records, records),
  };
}
