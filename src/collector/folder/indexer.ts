import { type Stats, statSync } from 'node:fs';
import { asText } from '../../reading/json-values.js';
import { levelValueOf } from '../../reading/levels.js';
import { FactBatch, type Located } from '../facts/fact-batch.js';
import type { Grouping } from '../facts/grouping.js';
import { timesOf } from '../facts/time.js';
import { namesUser } from '../../reading/users.js';
import { readLines } from '../journal/read-lines.js';
import type { Segment } from '../journal/segment.js';
import { readBrowsers } from './browsers.js';
import type { IndexDatabase } from './database.js';
import { NEWLINE, parseStored } from './stored-lines.js';
import { addBlock, addFacts, type Block, removeFiles } from './write-facts.js';

/** V8 maps fresh pages for each string of over 128 kB, which takes longer than searching it. */
export const BLOCK_BYTES = 100_000;
/** This much of a file is one transaction. */
const BATCH_BYTES = 3 << 20;
/** Errors are held whole until their batch is written, so many of them end it early. */
const BATCH_ERRORS = 2000;
const MAX_PAIR_CHARS = 100;

/** A row of `mdc`. A long value is cut, so a row only says where to look. */
export const toPair = (key: string, value: string): string =>
  `${key}=${value}`.slice(0, MAX_PAIR_CHARS);

/** A file that the index tells of, up to `size`. */
export interface IndexedFile {
  part: number;
  path: string;
  size: number;
  inode: string;
  /** Its time once it is finished, or else 0. Any later change is someone's edit. */
  modified: number;
  /** Its time when it was first indexed. Lines with no `received` are no younger. */
  written: number;
}

const isChanged = ({ size, inode, modified }: IndexedFile, stats: Stats): boolean =>
  inode !== String(stats.ino) || stats.size < size || (modified > 0 && modified !== stats.mtimeMs);

/** A stretch of one file, on its way into the index. */
class Batch {
  readonly facts = new FactBatch();
  readonly blocks: Block[] = [];
  /** By session. */
  readonly pairs = new Map<string, Set<string>>();

  add(located: Located, end: number): void {
    const { record, part, position, at } = located;
    this.facts.add(located);
    const number = Math.floor(position / BLOCK_BYTES);
    const highest_level = levelValueOf(record.level);
    const block = this.blocks.at(-1);
    if (block?.number === number) {
      block.end_byte = end;
      block.first_at = Math.min(block.first_at, at);
      block.last_at = Math.max(block.last_at, at);
      block.highest_level = Math.max(block.highest_level, highest_level);
    } else {
      this.blocks.push({
        part,
        number,
        first_byte: position,
        end_byte: end,
        first_at: at,
        last_at: at,
        highest_level,
      });
    }
    for (const key in record.mdc) {
      const value = asText(record.mdc[key]);
      if (namesUser([key, value])) continue;
      const pairs = this.pairs.get(record.session) ?? new Set<string>();
      this.pairs.set(record.session, pairs.add(toPair(key, value)));
    }
  }
}

/** Keeps the index in step with the files. Its calls must not overlap. */
export class Indexer {
  /** By number, oldest first. */
  files = new Map<number, IndexedFile>();

  constructor(
    private readonly dir: string,
    private readonly database: IndexDatabase,
    private readonly grouping: Grouping,
    private readonly isStopping: () => boolean,
  ) {}

  /** Forgets the files that are gone or changed, and reads what is new. */
  async catchUp(segments: readonly Segment[]): Promise<void> {
    const { database } = this;
    const stored = new Map(
      database.all<IndexedFile>('SELECT * FROM files').map((it) => [it.part, it]),
    );
    const files = new Map<number, IndexedFile>();
    const behind: [file: IndexedFile, end: number, modified: number][] = [];
    for (const { number: part, path, size } of segments) {
      // Finished files may be moved or deleted by hand.
      const stats = statSync(path, { throwIfNoEntry: false });
      if (!stats) continue;
      const known = stored.get(part);
      const isKept = known && !isChanged(known, stats);
      if (isKept) stored.delete(part);
      const fresh = {
        part,
        size: 0,
        inode: String(stats.ino),
        modified: 0,
        written: Math.ceil(stats.mtimeMs),
      };
      const file = { ...(isKept ? known : fresh), path };
      files.set(part, file);
      const end = Math.min(size, stats.size);
      const modified = part === segments.at(-1)?.number ? 0 : stats.mtimeMs;
      if (file.size < end || (modified && !file.modified)) behind.push([file, end, modified]);
    }
    if (stored.size) database.transaction(() => removeFiles(database, [...stored.keys()]));
    this.files = files;
    for (const [file, end, modified] of behind) {
      await this.read(file, end);
      if (modified)
        database.run('UPDATE files SET modified = ? WHERE part = ?', modified, file.part);
    }
  }

  private async read(file: IndexedFile, end: number): Promise<void> {
    const { part, path, written } = file;
    const browsers = await readBrowsers(this.dir, part);
    let batch = new Batch();
    let offset = file.size;
    for await (const bytes of readLines(path, offset, end)) {
      for (let start = 0; start < bytes.length;) {
        const next = bytes.indexOf(NEWLINE, start) + 1 || bytes.length;
        const record = parseStored(bytes.toString('utf8', start, next));
        const times = record && timesOf(record, written);
        if (record && times && !Number.isNaN(times.time)) {
          if (browsers.size) record.browser ??= browsers.get(record.session);
          const { at, time, received } = times;
          batch.add({ record, at, time, received, part, position: offset + start }, offset + next);
        }
        start = next;
      }
      offset += bytes.length;
      const hasRoom = offset - file.size < BATCH_BYTES && batch.facts.errorCount < BATCH_ERRORS;
      if (offset < end && hasRoom) continue;
      await this.write(batch, {
        ...file,
        size: offset,
      });
      file.size = offset;
      batch = new Batch();
    }
  }

  private async write(
    batch: Batch,
    { part, size, inode, modified, written }: IndexedFile,
  ): Promise<void> {
    const { database } = this;
    const facts = await batch.facts.finish(this.grouping);
    if (this.isStopping()) throw new Error('the collector is shutting down');
    database.transaction(() => {
      addFacts(database, facts);
      for (const block of batch.blocks) addBlock(database, block);
      for (const [session, pairs] of batch.pairs) {
        for (const pair of pairs)
          database.run('INSERT OR IGNORE INTO mdc VALUES (?, ?, ?)', pair, session, part);
      }
      database.run(
        'REPLACE INTO files VALUES (?, ?, ?, ?, ?)',
        part,
        size,
        inode,
        modified,
        written,
      );
    });
  }
}
