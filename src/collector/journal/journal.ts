import { existsSync } from 'node:fs';
import { type FileHandle, mkdir, open, readdir, rm } from 'node:fs/promises';
import { basename } from 'node:path';
import type { RolledFile, Roller, RollingRules } from '../../rolling/contract.js';
import { createRoller } from '../../rolling/roller.js';
import type { Entry } from '../entry.js';
import { groupCommit } from '../group-commit.js';
import { appendDurably, cutTornLine, syncFolder } from './durable.js';
import {
  isIndexed,
  OpenIndex,
  openWriters,
  removeOrphanIndexes,
  type WriterRow,
} from './segment-index.js';
import { listSegments, newSegment, type Segment } from './segment.js';
import type { SortedTable } from './sorted-table.js';
import { readState, stateWriter } from './state-folder.js';

/** The open index is in memory, so a file ends at this many writers and sessions, whatever its size. */
const MAX_OPEN_KEYS = 100_000;
const BYTES_PER_WRITER = 4;

export interface JournalSettings {
  dir: string;
  rules: RollingRules;
  repeatMemoryBytes: number;
  /** Hears of records once they are synced. */
  onWritten(entries: Entry[]): void;
  /** The number of the oldest segment that a destination still needs. */
  oldestNeeded(): number;
  onPruned(segment: Segment): void;
}

interface Submission {
  entries: Entry[];
  written: number;
}

const asRolledFile = ({ path, size, time }: Segment): RolledFile => ({
  name: path,
  size,
  mark: { time },
});

/** The collector's files: every record once, in the order of arrival. Destinations follow it. */
export class Journal {
  /** Oldest first. */
  segments: Segment[] = [];
  /** The last segment, while it takes records. */
  active: { segment: Segment; file: FileHandle } | undefined;
  /** The writers of finished segments, newest first, as far as the memory for them goes. */
  private readonly writers: SortedTable<WriterRow>[] = [];
  index = new OpenIndex(this.writers);
  /** Numbers are never used again, even if every file is deleted, since cursors hold them. */
  lastNumber = 0;
  /** A write has failed, and cutting its remains off may have failed too. */
  private mayBeTorn = false;
  private readonly roller: Roller;
  private readonly submit = groupCommit<Submission>((group) => this.commit(group));

  constructor(readonly settings: JournalSettings) {
    this.roller = createRoller(settings.rules);
  }

  /** Repairs what a crash left, and reads what is needed to know a repeat. */
  async open(): Promise<void> {
    const { dir } = this.settings;
    this.segments = await listSegments(dir);
    const saved = await readState<{ lastNumber: number }>(dir, 'journal');
    this.lastNumber = Math.max(saved?.lastNumber ?? 0, this.segments.at(-1)?.number ?? 0);
    await removeOrphanIndexes(dir, this.segments);
    for (const segment of this.segments) {
      if (isIndexed(dir, segment)) {
        this.remember(segment);
        continue;
      }
      const file = await open(segment.path, 'r+');
      this.active = { segment, file };
      segment.size = await cutTornLine(file);
      // A killed process leaves lines that were never synced, and their repeats will get a 2xx.
      await file.datasync();
      await this.index.scan(segment);
      if (segment.number !== this.lastNumber) await this.finishSegment();
    }
  }

  /** Resolves with the number of new records, once all of them are on the disk. */
  async append(entries: Entry[]): Promise<number> {
    const submission = { entries, written: 0 };
    await this.submit(submission);
    return submission.written;
  }

  /** For when no `append` is under way. */
  async close(): Promise<void> {
    await this.active?.file.close();
    this.active = undefined;
  }

  private async commit(group: Submission[]): Promise<void> {
    if (this.mayBeTorn) await this.active?.file.truncate(this.active.segment.size);
    this.mayBeTorn = false;
    if (this.active && this.isDue(this.active.segment)) await this.finishSegment();
    // By id, so that a repeat within one write is known. The index learns only what is synced.
    const pending = new Map<string, [entry: Entry, end: number]>();
    let holds = this.index.lookUp();
    let tally: RolledFile | undefined;
    for (const submission of group) {
      for (const entry of submission.entries) {
        const { id } = entry;
        if (pending.has(id) || holds(id)) continue;
        tally ??= asRolledFile(this.active?.segment ?? (await this.beginSegment()));
        tally.size += Buffer.byteLength(entry.line) + 1;
        pending.set(id, [entry, tally.size]);
        submission.written++;
        if (this.roller.dueAfter(tally)) {
          await this.write([...pending.values()]);
          await this.finishSegment();
          pending.clear();
          holds = this.index.lookUp();
          tally = undefined;
        }
      }
    }
    if (pending.size) await this.write([...pending.values()]);
  }

  private isDue(segment: Segment): boolean {
    return (
      // Someone has moved or deleted the file, and what is written to it would be lost.
      !existsSync(segment.path) ||
      this.index.writers.size + this.index.sessions.size >= MAX_OPEN_KEYS ||
      this.roller.dueAfter(asRolledFile(segment)) ||
      (segment.size > 0 && this.roller.dueBefore(asRolledFile(segment), Date.now()))
    );
  }

  private async write(pending: [entry: Entry, end: number][]): Promise<void> {
    const { segment, file } = this.active!;
    const bytes = Buffer.allocUnsafe(pending.at(-1)![1] - segment.size).fill('\n');
    let offset = 0;
    for (const [{ line }] of pending) offset += bytes.write(line, offset) + 1;
    this.mayBeTorn = true;
    await appendDurably(file, segment.size, bytes);
    this.mayBeTorn = false;
    for (const [entry, end] of pending) {
      this.index.add(entry, segment.size, end);
      segment.size = end;
    }
    segment.time = Date.now();
    this.settings.onWritten(pending.map(([entry]) => entry));
  }

  private async beginSegment(): Promise<Segment> {
    const { dir } = this.settings;
    const segment = newSegment(dir, this.lastNumber + 1, Date.now());
    await mkdir(dir, { recursive: true });
    await stateWriter(dir, 'journal')({ lastNumber: segment.number });
    const file = await open(segment.path, 'wx');
    this.lastNumber = segment.number;
    this.active = { segment, file };
    this.segments.push(segment);
    await syncFolder(dir);
    await this.prune();
    return segment;
  }

  private async finishSegment(): Promise<void> {
    const { segment, file } = this.active!;
    await this.index.save(this.settings.dir, segment);
    this.remember(segment);
    this.index = new OpenIndex(this.writers);
    this.active = undefined;
    await file.close();
  }

  private remember(segment: Segment): void {
    const { dir, repeatMemoryBytes } = this.settings;
    this.writers.unshift(openWriters(dir, segment));
    let bytes = 0;
    const over = this.writers.findIndex(
      ({ count }) => (bytes += count * BYTES_PER_WRITER) > repeatMemoryBytes,
    );
    if (over >= 0) this.writers.length = Math.max(over, 1);
  }

  private async prune(): Promise<void> {
    const { dir, rules, oldestNeeded, onPruned } = this.settings;
    const names = new Set(await readdir(dir));
    this.segments = this.segments.filter(({ path }) => names.has(basename(path)));
    const kept = (rules.maxBackups ?? Infinity) + 1;
    while (this.segments.length > kept && this.segments[0]!.number < oldestNeeded()) {
      await rm(this.segments[0]!.path, { force: true });
      onPruned(this.segments.shift()!);
    }
    await removeOrphanIndexes(dir, this.segments);
  }
}
