import { existsSync } from 'node:fs';
import { mkdir, open, readdir, rm } from 'node:fs/promises';
import { basename } from 'node:path';
import type { RolledFile, Roller, RollingRules } from '../../rolling/contract.js';
import { createRoller } from '../../rolling/roller.js';
import type { Entry } from '../entry.js';
import { groupCommit } from '../group-commit.js';
import { serial } from '../serial.js';
import { findCuts, type IsErased } from './cut-lines.js';
import { cutTornLine, syncFolder } from './durable.js';
import { IdIndex } from './id-index.js';
import { OpenFile } from './open-file.js';
import { listSegments, newSegment, type Segment } from './segment.js';
import { removeLeftOverCopy, shorten, type Shortened } from './shorten.js';
import { readState, stateWriter } from './state-folder.js';

/** The open file's index is in memory, so the file ends at this many writers, whatever its size. */
const MAX_OPEN_WRITERS = 100_000;

/** Tells how places in a segment move when records are erased from it. */
export interface Rewrite {
  segment: number;
  newOffset(offset: number): number;
}

export interface JournalSettings {
  dir: string;
  rules: RollingRules;
  repeatMemoryBytes: number;
  /** Throws if the folder is no longer this collector's. */
  checkLock(): void;
  /** Hears of records once they are synced. */
  onWritten(entries: Entry[]): void;
  /** The number of the oldest segment that a destination still needs. */
  oldestNeeded(): number;
  onPruned(segment: Segment): void;
  beforeRewrite(rewrite: Rewrite): Promise<void>;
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
  active: OpenFile | undefined;
  /** Numbers are never used again, even if every file is deleted, since cursors hold them. */
  lastNumber = 0;
  /** Runs a read during which no file is replaced or deleted. */
  readonly whileUnchanged = serial();
  private isClosed = false;
  private readonly ids: IdIndex;
  private readonly roller: Roller;
  private readonly asWriter = serial();
  private readonly asEraser = serial();
  private readonly submit = groupCommit<Submission>((group) =>
    this.asWriter(() => this.commit(group)),
  );

  constructor(readonly settings: JournalSettings) {
    this.ids = new IdIndex(settings.dir, settings.repeatMemoryBytes);
    this.roller = createRoller(settings.rules);
  }

  /** Repairs what a crash left, and reads what is needed to know a repeat. */
  async open(): Promise<void> {
    const { dir } = this.settings;
    await removeLeftOverCopy(dir);
    this.segments = await listSegments(dir);
    const saved = await readState<{ lastNumber: number }>(dir, 'journal');
    this.lastNumber = Math.max(saved?.lastNumber ?? 0, this.segments.at(-1)?.number ?? 0);
    const byNumber = new Map(this.segments.map((segment) => [segment.number, segment]));
    const numbers = [...byNumber.keys(), ...(await this.ids.sweep(this.segments))];
    for (const number of numbers.sort((a, b) => a - b)) {
      const segment = byNumber.get(number);
      if (segment && !this.ids.covers(segment)) await this.reopen(segment);
      else this.ids.load(number);
    }
  }

  /** Resolves with the number of new records, once all of them are on the disk. */
  async append(entries: Entry[]): Promise<number> {
    const submission = { entries, written: 0 };
    await this.submit(submission);
    return submission.written;
  }

  /**
   * Removes records from those segments while intake goes on, and resolves with their number. Each
   * file is replaced whole or not at all, and is then a new object in `segments`, or gone if empty.
   */
  erase(isErased: IsErased, segments: readonly Segment[] = this.segments): Promise<number> {
    const numbers = segments.map(({ number }) => number);
    return this.asEraser(async () => {
      let count = 0;
      for (const number of numbers) count += await this.eraseFrom(number, isErased);
      return count;
    });
  }

  /** For when no `append` is under way. */
  async close(): Promise<void> {
    this.isClosed = true;
    await this.asWriter(() => this.whileUnchanged(async () => this.active?.close()));
    this.active = undefined;
  }

  private async reopen(segment: Segment): Promise<void> {
    const file = await open(segment.path, 'r+');
    this.active = new OpenFile(segment, file);
    segment.size = await cutTornLine(file);
    // A killed process leaves lines that were never synced, and their repeats will get a 2xx.
    await file.datasync();
    await this.ids.addAllOf(segment);
    if (segment.number !== this.lastNumber) await this.finishSegment();
  }

  private async commit(group: Submission[]): Promise<void> {
    this.settings.checkLock();
    await this.active?.mend();
    if (this.active && this.isDue(this.active.segment)) await this.finishSegment();
    // By id, so that a repeat within one write is known. The index learns only what is synced.
    const pending = new Map<string, Entry>();
    let holds = this.ids.lookUp();
    let target: { file: OpenFile; tally: RolledFile } | undefined;
    for (const submission of group) {
      for (const entry of submission.entries) {
        if (pending.has(entry.id) || holds(entry.id)) continue;
        if (!target) {
          const file = this.active ?? (await this.beginSegment());
          target = { file, tally: asRolledFile(file.segment) };
        }
        target.tally.size += entry.byteLength + 1;
        pending.set(entry.id, entry);
        submission.written++;
        if (!this.roller.dueAfter(target.tally)) continue;
        await this.write(target.file, [...pending.values()], target.tally.size);
        await this.finishSegment();
        pending.clear();
        holds = this.ids.lookUp();
        target = undefined;
      }
    }
    if (target) await this.write(target.file, [...pending.values()], target.tally.size);
  }

  private isDue(segment: Segment): boolean {
    return (
      // Someone has moved or deleted the file, and what is written to it would be lost.
      !existsSync(segment.path) ||
      this.ids.openWriters >= MAX_OPEN_WRITERS ||
      this.roller.dueAfter(asRolledFile(segment)) ||
      (segment.size > 0 && this.roller.dueBefore(asRolledFile(segment), Date.now()))
    );
  }

  private async write(file: OpenFile, entries: Entry[], newSize: number): Promise<void> {
    await file.append(entries, newSize - file.segment.size);
    for (const { id } of entries) this.ids.add(id);
    this.settings.onWritten(entries);
  }

  private async beginSegment(): Promise<OpenFile> {
    const { dir } = this.settings;
    const segment = newSegment(dir, this.lastNumber + 1, Date.now());
    await mkdir(dir, { recursive: true });
    await stateWriter(dir, 'journal')({ lastNumber: segment.number });
    const file = new OpenFile(segment, await open(segment.path, 'wx'));
    this.lastNumber = segment.number;
    this.active = file;
    this.segments.push(segment);
    await syncFolder(dir);
    await this.whileUnchanged(() => this.prune());
    return file;
  }

  private async finishSegment(): Promise<void> {
    const { active } = this;
    if (!active) return;
    await active.mend();
    await this.ids.finish(active.segment);
    this.active = undefined;
    await active.close();
  }

  private async prune(): Promise<void> {
    const { dir, rules, oldestNeeded, onPruned } = this.settings;
    const names = new Set(await readdir(dir));
    this.segments = this.segments.filter(({ path }) => names.has(basename(path)));
    const surplus = Math.max(this.segments.length - 1 - (rules.maxBackups ?? Infinity), 0);
    for (const segment of this.segments.slice(0, surplus)) {
      if (segment.number >= oldestNeeded()) break;
      await rm(segment.path, { force: true });
      this.segments = this.segments.filter((other) => other !== segment);
      onPruned(segment);
    }
    await this.ids.sweep(this.segments);
  }

  private async eraseFrom(number: number, isErased: IsErased): Promise<number> {
    const segment = this.segments.find((other) => other.number === number);
    if (!segment) return 0;
    const isOpen = (): boolean => this.active?.segment === segment;
    if (isOpen()) {
      if (!(await findCuts(segment.path, segment.size, isErased)).length) return 0;
      await this.asWriter(async () => (isOpen() ? this.finishSegment() : undefined));
    }
    return shorten(this.settings.dir, segment, isErased, (shortened) =>
      this.whileUnchanged(() => this.replace(segment, shortened)),
    );
  }

  private async replace(old: Segment, shortened: Shortened): Promise<void> {
    const { segment, erasedWriters, newOffset } = shortened;
    if (this.isClosed) throw new Error('the collector is shutting down');
    this.settings.checkLock();
    if (!this.segments.includes(old)) return;
    // First, so that old files can be deleted from a disk that is full.
    if (!segment.size) await this.swap(old, shortened);
    // Until the file is replaced too, the table is stale, and a start would make it anew.
    await this.ids.conceal(segment, erasedWriters);
    await this.settings.beforeRewrite({ segment: segment.number, newOffset });
    if (segment.size) await this.swap(old, shortened);
  }

  private async swap(old: Segment, { segment, takePlace }: Shortened): Promise<void> {
    await takePlace();
    const replacement = segment.size ? [segment] : [];
    this.segments = this.segments.flatMap((other) => (other === old ? replacement : other));
    await syncFolder(this.settings.dir);
  }
}
