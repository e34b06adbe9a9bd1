import { attempt } from '../../platform/attempt.js';
import type { Command, Part } from '../../protocol/messages.js';
import { ChunkBuilder, ENTRY_WEIGHT } from '../../record/chunk.js';
import type { LogEvent } from '../../record/event.js';
import type { Source } from '../../record/source.js';
import type { LogHandle } from '../log-handle.js';

/** Past this much uncommitted text, the oldest that is not yet under way is dropped. */
export const MAX_WAITING_CHARS = 64_000_000;
/** A batch of this size ends, even in the middle of a burst. */
const FULL_BATCH_CHARS = 320_000;

/** The records and commands of one batch, with what they count for. */
export interface Contents {
  parts: Part[];
  chars: number;
  records: number;
}

type Stamp = Pick<LogEvent, 'sequence' | 'time'>;

/** A layout's header or footer. One that throws is left out. */
function textOf(make: (() => string) | undefined): string | undefined {
  return make && attempt(() => `${make()}`);
}

function partOf({ spec, layout }: LogHandle, time: number): Part {
  const part: Part = { log: spec, time };
  if (layout.header) part.header = textOf(layout.header);
  if (layout.footer) part.footer = textOf(layout.footer);
  return part;
}

/** The batch that is being written: a chunk for each file, and the commands between the chunks. */
export class OpenBatch implements Contents {
  parts: Part[] = [];
  chars = 0;
  records = 0;
  private chunks: { log: LogHandle; builder: ChunkBuilder }[] = [];
  private lastSequence = 0;

  /** Additivity can bring a record here twice, and readers rely on the two sharing a batch. */
  isFullBefore({ sequence }: Stamp): boolean {
    return this.chars >= FULL_BATCH_CHARS && sequence !== this.lastSequence;
  }

  add(log: LogHandle, source: Source, { sequence, time }: Stamp, text: string): void {
    this.builderFor(log).add(source, sequence, time, text);
    this.chars += text.length + ENTRY_WEIGHT;
    this.records++;
    this.lastSequence = sequence;
  }

  addCommand(log: LogHandle, command: Command, time: number): void {
    this.endChunks();
    this.parts.push({ ...partOf(log, time), command });
  }

  /** Turns the records so far into parts. */
  endChunks(): void {
    for (const { log, builder } of this.chunks) {
      const chunk = builder.build();
      const part = partOf(log, chunk.time);
      part.chunk = chunk;
      this.parts.push(part);
    }
    this.chunks = [];
  }

  /** Two appenders of one file share a chunk, which keeps their records in order. */
  private builderFor(log: LogHandle): ChunkBuilder {
    for (const chunk of this.chunks) {
      if (chunk.log === log || chunk.log.spec.rules.file === log.spec.rules.file) {
        return chunk.builder;
      }
    }
    const builder = new ChunkBuilder();
    this.chunks.push({ log, builder });
    return builder;
  }
}
