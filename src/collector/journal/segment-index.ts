import { mkdir, readdir, rm } from 'node:fs/promises';
import { type Entry, parseLines } from '../entry.js';
import { readLines } from './read-lines.js';
import type { Segment } from './segment.js';
import { SequenceSet, splitId } from './sequence-set.js';
import { hashKey, isCurrent, SortedTable, writeTable } from './sorted-table.js';
import { statePath } from './state-folder.js';

/** A session's part of one segment: its times, and the bytes between which its records lie. */
export type SessionSpan = [start: number, end: number, count: number, from: number, to: number];

/** A writer's part of one segment. `highest` is over this segment and all before it. */
export type WriterRow = [highest: number, blocks: ReturnType<SequenceSet['toJSON']>];

interface Writer {
  readonly sequences: SequenceSet;
  /** The highest sequence number in earlier segments, or -1. */
  readonly highestBefore: number;
  highest: number;
}

/** Where a finished segment's index of that kind lies. */
export const tablePath = (dir: string, number: number, kind: 'writers' | 'sessions'): string =>
  statePath(dir, 'index', `${number}.${kind}`);

/** The index of the segment that is being written. The file can always give it again. */
export class OpenIndex {
  readonly writers = new Map<string, Writer>();
  readonly sessions = new Map<string, SessionSpan>();

  /** `earlier` holds the writers of the finished segments, newest first. */
  constructor(private readonly earlier: readonly SortedTable<WriterRow>[]) {}

  private *rowsOf(name: string): Generator<WriterRow, undefined> {
    const hash = this.earlier.length && hashKey(name);
    for (const table of this.earlier) {
      const row = table.get(name, hash);
      if (row) yield row;
    }
  }

  private writer(name: string): Writer {
    let writer = this.writers.get(name);
    if (!writer) {
      const highest = this.rowsOf(name).next().value?.[0] ?? -1;
      writer = { sequences: new SequenceSet(), highestBefore: highest, highest };
      this.writers.set(name, writer);
    }
    return writer;
  }

  /** Gives a test of whether the journal holds an id. It keeps what it read, so it is for one write. */
  lookUp(): (id: string) => boolean {
    const history = new Map<
      string,
      { rows: Generator<WriterRow, undefined>; sets: [number, SequenceSet][] }
    >();
    return (id) => {
      const [name, sequence] = splitId(id);
      const writer = this.writer(name);
      if (writer.sequences.has(sequence)) return true;
      if (sequence > writer.highestBefore) return false;
      if (!history.has(name)) history.set(name, { rows: this.rowsOf(name), sets: [] });
      const { rows, sets } = history.get(name)!;
      for (let index = 0; ; index++) {
        if (index === sets.length) {
          const row = rows.next().value;
          if (!row) return false;
          sets.push([row[0], new SequenceSet(row[1])]);
        }
        const [highest, sequences] = sets[index]!;
        if (sequence > highest) return false;
        if (sequences.has(sequence)) return true;
      }
    };
  }

  /** Notes a record that lies between those bytes. */
  add({ id, session, time }: Entry, from: number, to: number): void {
    const [name, sequence] = splitId(id);
    const writer = this.writer(name);
    writer.sequences.add(sequence);
    writer.highest = Math.max(writer.highest, sequence);
    let span = this.sessions.get(session);
    if (!span) this.sessions.set(session, (span = [time, time, 0, from, to]));
    span[0] = Math.min(span[0], time);
    span[1] = Math.max(span[1], time);
    span[2]++;
    span[4] = to;
  }

  async scan({ path, size }: Segment): Promise<void> {
    let from = 0;
    for await (const lines of readLines(path, 0, size)) {
      for (const entry of parseLines(lines).entries) this.add(entry, from, from + lines.length);
      from += lines.length;
    }
  }

  async save(dir: string, { number, size }: Segment): Promise<void> {
    const rows = Array.from(this.writers, ([name, { highest, sequences }]): [string, WriterRow] => [
      name,
      [highest, sequences.toJSON()],
    ]).filter(([, [, blocks]]) => blocks.length);
    await mkdir(statePath(dir, 'index'), { recursive: true });
    await writeTable(tablePath(dir, number, 'sessions'), size, this.sessions);
    await writeTable(tablePath(dir, number, 'writers'), size, rows);
  }
}

/** Whether both of a segment's indexes were made from the file as it is now. */
export const isIndexed = (dir: string, { number, size }: Segment): boolean =>
  isCurrent(tablePath(dir, number, 'writers'), size) &&
  isCurrent(tablePath(dir, number, 'sessions'), size);

/** Deletes the indexes of files that are gone. */
export async function removeOrphanIndexes(dir: string, segments: Segment[]): Promise<void> {
  const numbers = new Set(segments.map(({ number }) => number));
  await mkdir(statePath(dir, 'index'), { recursive: true });
  for (const name of await readdir(statePath(dir, 'index'))) {
    if (!numbers.has(parseInt(name))) await rm(statePath(dir, 'index', name), { force: true });
  }
}

/** A finished segment's writers. */
export const openWriters = (dir: string, { number }: Segment): SortedTable<WriterRow> =>
  new SortedTable(tablePath(dir, number, 'writers'));
