import { mkdir, readdir, rm, stat } from 'node:fs/promises';
import { parseStoredLines } from '../entry.js';
import { readLines } from './read-lines.js';
import type { Segment } from './segment.js';
import { SequenceSet, splitId } from './sequence-set.js';
import { digestOf, isCurrent, type Member, SortedTable, writeTable } from './sorted-table.js';
import { statePath } from './state-folder.js';

/** A writer's part of one segment, as stored. `highest` is over this segment and all before it. */
type StoredWriter = [highest: number, blocks: ReturnType<SequenceSet['toJSON']>];

interface Writer {
  readonly sequences: SequenceSet;
  highest: number;
}

interface OpenWriter extends Writer {
  /** The highest sequence number in earlier segments, or -1. */
  readonly highestBefore: number;
}

const BYTES_PER_WRITER = 4;
/** How long the ids of a file that was erased whole stay known, so that no page sends them back. */
const ERASED_MEMORY_MS = 30 * 86_400_000;
const TABLE_NAME = /^(\d+)\.writers$/;

/** A sequence that is computed only as far as it is read, and only once. */
function cached<Item>(source: Iterator<Item>): Iterable<Item> {
  const items: Item[] = [];
  return {
    *[Symbol.iterator]() {
      yield* items;
      for (let next = source.next(); !next.done; next = source.next()) {
        items.push(next.value);
        yield next.value;
      }
    },
  };
}

/**
 * The ids that the journal holds, by writer: in memory for the open segment, and in a table on disk
 * for each finished one. The files can always give it again.
 */
export class IdIndex {
  private open = new Map<string, OpenWriter>();
  /** Newest first, as far as the memory for them goes. */
  private readonly finished: SortedTable<StoredWriter>[] = [];

  constructor(
    private readonly dir: string,
    private readonly memoryBytes: number,
  ) {}

  /** How many writers the open segment has. */
  get openWriters(): number {
    return this.open.size;
  }

  /** Gives a test of whether the journal holds an id. It keeps what it read, so it is for one write. */
  lookUp(): (id: string) => boolean {
    const histories = new Map<string, Iterable<Writer>>();
    return (id) => {
      const [name, sequence] = splitId(id);
      const writer = this.writer(name);
      if (writer.sequences.has(sequence)) return true;
      if (sequence > writer.highestBefore) return false;
      const history = histories.get(name) ?? cached(this.historyOf(name));
      histories.set(name, history);
      for (const { highest, sequences } of history) {
        if (sequence > highest) return false;
        if (sequences.has(sequence)) return true;
      }
      return false;
    };
  }

  add(id: string): void {
    const [name, sequence] = splitId(id);
    const writer = this.writer(name);
    writer.sequences.add(sequence);
    writer.highest = Math.max(writer.highest, sequence);
  }

  async addAllOf({ path, size }: Segment): Promise<void> {
    for await (const lines of readLines(path, 0, size)) {
      for (const { id } of parseStoredLines(lines).entries) this.add(id);
    }
  }

  /** Saves the open segment's ids as the table of that one, and begins the next. */
  async finish({ number, size }: Segment): Promise<void> {
    const members: Member<StoredWriter>[] = [];
    for (const [name, { highest, sequences }] of this.open) {
      const blocks = sequences.toJSON();
      if (blocks.length) members.push([name, [highest, blocks]]);
    }
    await mkdir(statePath(this.dir, 'index'), { recursive: true });
    await writeTable(this.pathOf(number), size, members);
    this.load(number);
    this.open = new Map();
  }

  /** Whether the segment's table was made from the file as it is now. */
  covers({ number, size }: Segment): boolean {
    return isCurrent(this.pathOf(number), size);
  }

  /** Takes a finished segment's table into use. Call it for the oldest first. */
  load(number: number): void {
    this.finished.unshift(new SortedTable(this.pathOf(number)));
    let bytes = 0;
    const firstOver = this.finished.findIndex(({ count }) => {
      bytes += count * BYTES_PER_WRITER;
      return bytes > this.memoryBytes;
    });
    if (firstOver >= 0) this.finished.length = Math.max(firstOver, 1);
  }

  /** Fits a table to its shortened file. Erased ids stay known, but their writers' names go. */
  async conceal({ number, size }: Segment, erasedWriters: ReadonlySet<string>): Promise<void> {
    const members = new SortedTable<StoredWriter>(this.pathOf(number)).members();
    // Without its table, the file is indexed anew at the next start.
    if (!members.length) return;
    const concealed = members.map(([key, value]): Member<StoredWriter> => {
      const isErased = typeof key === 'string' && erasedWriters.has(key);
      return [isErased ? digestOf(key) : key, value];
    });
    await writeTable(this.pathOf(number), size, concealed);
  }

  /** Deletes the tables of files that are gone. Gives the numbers of those kept for erased files. */
  async sweep(segments: readonly Segment[]): Promise<number[]> {
    const numbers = new Set(segments.map(({ number }) => number));
    const erased: number[] = [];
    await mkdir(statePath(this.dir, 'index'), { recursive: true });
    for (const name of await readdir(statePath(this.dir, 'index'))) {
      const number = Number(TABLE_NAME.exec(name)?.[1]);
      if (numbers.has(number)) continue;
      const path = statePath(this.dir, 'index', name);
      const isErased = number > 0 && isCurrent(path, 0);
      if (isErased && (await stat(path)).mtimeMs > Date.now() - ERASED_MEMORY_MS)
        erased.push(number);
      else await rm(path, { force: true });
    }
    return erased;
  }

  private pathOf(number: number): string {
    return statePath(this.dir, 'index', `${number}.writers`);
  }

  /** The writer's part of each finished segment, newest first. */
  private *historyOf(name: string): Generator<Writer, undefined> {
    if (!this.finished.length) return;
    const findIn = SortedTable.finder(name);
    for (const table of this.finished) {
      const stored = findIn(table);
      if (!stored) continue;
      const [highest, blocks] = stored;
      yield { highest, sequences: new SequenceSet(blocks) };
    }
  }

  private writer(name: string): OpenWriter {
    let writer = this.open.get(name);
    if (!writer) {
      const highest = this.historyOf(name).next().value?.highest ?? -1;
      writer = { sequences: new SequenceSet(), highestBefore: highest, highest };
      this.open.set(name, writer);
    }
    return writer;
  }
}
