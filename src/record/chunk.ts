import { lineCompleter } from './wire-line.js';

/** What many records in a chunk have in common. */
export type Source = readonly [
  writer: string,
  session: string,
  logger: string,
  levelName: string,
  levelValue: number,
  /** The text is a line in the wire format, or if it begins with a quote, a brief one. */
  wireFormat: boolean,
];

/**
 * Formatted records as one string and a few numbers each, so that they cross threads and reach the
 * disk in one piece, and readers filter them without parsing. Part of the stored format.
 */
export interface Chunk {
  text: string;
  sources: Source[];
  /** The first entry's. It is kept apart so that the columns are small integers, which clone fast. */
  time: number;
  /** Four numbers an entry: index in `sources` (-1 for none), sequence, time, length of text. Sequence and time are differences from the entry before. */
  columns: number[];
}

/** A record, or with no `source` a file's header or footer. */
export interface Entry {
  source: Source | undefined;
  sequence: number;
  time: number;
  text: string;
  /** The text as the chunk holds it. */
  stored?: string;
}

export const COLUMNS_PER_ENTRY = 4;
/** What an entry counts for besides its text, in characters: about what a brief line leaves out. */
export const ENTRY_WEIGHT = 128;

/** The chunk's size for limits on batches and memory. */
export const weightOf = ({ text, columns }: Chunk): number =>
  text.length + (columns.length / COLUMNS_PER_ENTRY) * ENTRY_WEIGHT;

/** Gathers entries into a chunk. Sources are told apart by identity. */
export class ChunkBuilder {
  private text = '';
  private readonly columns: number[] = [];
  private readonly indexes = new Map<Source, number>();
  private source: Source | undefined = undefined;
  private index = -1;
  private sequence = 0;
  private firstTime: number | undefined = undefined;
  private time = 0;

  add(source: Source | undefined, sequence: number, time: number, text: string): void {
    const { indexes } = this;
    if (source !== this.source) {
      if (source && !indexes.has(source)) indexes.set(source, indexes.size);
      this.source = source;
      this.index = source ? indexes.get(source)! : -1;
    }
    if (this.firstTime === undefined) this.firstTime = this.time = time;
    const gap = time - this.time;
    // A difference of two times is a float to V8, and one float makes the whole array floats.
    const step = gap === (gap | 0) ? gap | 0 : gap;
    this.columns.push(this.index, sequence - this.sequence, step, text.length);
    this.text += text;
    this.sequence = sequence;
    this.time = time;
  }

  build(): Chunk {
    // A search makes the string flat, where a tree of its pieces would take four times the memory.
    /^/.test(this.text);
    return {
      text: this.text,
      sources: [...this.indexes.keys()],
      time: this.firstTime ?? 0,
      columns: this.columns,
    };
  }
}

/** The chunk's entries, in order. */
export function entriesOf({ text, sources, time, columns }: Chunk): Entry[] {
  const entries: Entry[] = [];
  const complete = lineCompleter();
  for (let at = 0, sequence = 0, start = 0; at < columns.length;) {
    const source = sources[columns[at++]!];
    sequence += columns[at++]!;
    time += columns[at++]!;
    const stored = text.slice(start, (start += columns[at++]!));
    const isBrief = source?.[5] && stored[0] === '"';
    entries.push({
      source,
      sequence,
      time,
      text: isBrief ? complete(source, sequence, time, stored) : stored,
      stored,
    });
  }
  return entries;
}

/** A record's line in the wire format, line ending included. The entry must have a source. */
export function wireLine({ source, sequence, time, text }: Entry): string {
  const [writer, session, logger, level, , wireFormat] = source!;
  if (wireFormat) return text;
  const message = text.replace(/\r?\n$/, '');
  return `${JSON.stringify({ id: `${writer}:${sequence}`, time: new Date(time), level, logger, message, session })}\n`;
}
