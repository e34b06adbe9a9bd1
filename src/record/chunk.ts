import { quote } from './quote.js';
import { packSource, type Source, type StoredSource, unpackSource } from './source.js';
import { lineCompleter } from './wire-line.js';

/**
 * Formatted records as one string and a few numbers each, so that they cross threads and reach the
 * disk in one piece, and readers filter them without parsing. Part of the stored format.
 */
export interface Chunk {
  text: string;
  sources: StoredSource[];
  /** The first entry's. It is kept apart so that the columns are small integers, which clone fast. */
  time: number;
  /**
   * Four numbers an entry: index in `sources` (-1 for none), sequence, time, length of text.
   * Sequence and time are differences from the entry before.
   */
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
const NO_SOURCE = -1;

export const countEntries = ({ columns }: Chunk): number => columns.length / COLUMNS_PER_ENTRY;

/** The chunk's size for limits on batches and memory. */
export const weightOf = (chunk: Chunk): number =>
  chunk.text.length + countEntries(chunk) * ENTRY_WEIGHT;

/** A difference of two times is a float to V8, and one float makes a whole array floats. */
function asSmallInteger(number: number): number {
  const integer = number | 0;
  return integer === number ? integer : number;
}

/** Gathers entries into a chunk. Sources are told apart by identity. */
export class ChunkBuilder {
  private text = '';
  private readonly columns: number[] = [];
  private readonly sources: Source[] = [];
  private firstTime = 0;
  private lastSource: Source | undefined = undefined;
  private lastIndex = NO_SOURCE;
  private lastSequence = 0;
  private lastTime = 0;

  add(source: Source | undefined, sequence: number, time: number, text: string): void {
    if (source !== this.lastSource) {
      this.lastSource = source;
      this.lastIndex = source ? this.indexOf(source) : NO_SOURCE;
    }
    if (!this.columns.length) {
      this.firstTime = time;
      this.lastTime = time;
    }
    const elapsed = asSmallInteger(time - this.lastTime);
    this.columns.push(this.lastIndex, sequence - this.lastSequence, elapsed, text.length);
    this.text += text;
    this.lastSequence = sequence;
    this.lastTime = time;
  }

  build(): Chunk {
    // A search makes the string flat, where a tree of its pieces would take four times the memory.
    if (this.columns.length > COLUMNS_PER_ENTRY) /^/.test(this.text);
    return {
      text: this.text,
      sources: this.sources.map(packSource),
      time: this.firstTime,
      columns: this.columns,
    };
  }

  private indexOf(source: Source): number {
    const index = this.sources.indexOf(source);
    return index < 0 ? this.sources.push(source) - 1 : index;
  }
}

/** The chunk's entries, in order. A caller that has unpacked the sources already may pass them. */
export function entriesOf(chunk: Chunk, sources = chunk.sources.map(unpackSource)): Entry[] {
  const { columns } = chunk;
  const entries: Entry[] = [];
  const complete = lineCompleter();
  let { time } = chunk;
  let sequence = 0;
  let textStart = 0;
  for (let at = 0; at < columns.length; at += COLUMNS_PER_ENTRY) {
    const source = sources[columns[at] ?? NO_SOURCE];
    sequence += columns[at + 1] ?? 0;
    time += columns[at + 2] ?? 0;
    const textEnd = textStart + (columns[at + 3] ?? 0);
    const stored = chunk.text.slice(textStart, textEnd);
    const isBrief = source?.wireFormat && stored[0] === '"';
    const text = isBrief ? complete(source, sequence, time, stored) : stored;
    entries.push({ source, sequence, time, text, stored });
    textStart = textEnd;
  }
  return entries;
}

/** A record's line in the wire format, line ending included. A header or footer has none. */
export function wireLine({ source, sequence, time, text }: Entry): string {
  if (!source) return '';
  if (source.wireFormat) return text;
  const message = text.replace(/\r?\n$/, '');
  return lineCompleter()(source, sequence, time, `${quote(message)}\t`);
}
