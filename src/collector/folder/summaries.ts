import { mkdir, readFile, rm, stat } from 'node:fs/promises';
import { join } from 'node:path';
import { replaceFile } from '../journal/durable.js';
import type { Segment } from '../journal/segment.js';
import { statePath } from '../journal/state-folder.js';
import { ignoreMissing } from '../trouble.js';
import type { Browsers } from './browsers.js';
import type { Pacer } from './pacer.js';
import { readBlocks } from './read-blocks.js';
import { removeNumbered } from './remove-numbered.js';
import { type SavedSummary, Summary } from './summary.js';

/** Goes up when a summary's shape or the grouping of errors changes. Others are made again. */
const FORMAT = 3;
/** A summary takes about this many times its JSON's size in memory. */
const MEMORY_PER_BYTE = 2;

interface SummaryFile {
  format: number;
  /** Of the file of records. One that was changed since, by anyone, is read again. */
  modified: number;
  summary: SavedSummary;
}

interface Held {
  summary: Summary;
  /** Its memory, once it is saved and so may be let go. */
  bytes?: number;
}

export interface SummariesSettings {
  dir: string;
  memoryBytes: number;
  pacer: Pacer;
  browsers: Browsers;
  isFinished(segment: Segment): boolean;
  /** Aborted when the collector closes. */
  closing: AbortSignal;
}

/** The summary of each file: made when it is first needed, saved once the file is finished. */
export class Summaries {
  private readonly held = new Map<Segment, Held>();
  private readonly updates = new Map<Segment, Promise<Summary>>();
  private readonly saved = new WeakSet<Segment>();
  private readonly folder: string;

  constructor(private readonly settings: SummariesSettings) {
    this.folder = statePath(settings.dir, 'search');
  }

  /** A summary of all that the file holds, if one is at hand. */
  ready(segment: Segment): Summary | undefined {
    const held = this.held.get(segment);
    if (held?.bytes) return held.summary;
    const hasWorkLeft = this.updates.has(segment) || this.settings.isFinished(segment);
    return !hasWorkLeft && held?.summary.size === segment.size ? held.summary : undefined;
  }

  /** A summary of all that the file holds at this moment. */
  async current(segment: Segment): Promise<Summary> {
    const { size } = segment;
    const ready = this.ready(segment);
    if (ready) return ready;
    // One that is under way may have begun before the last records came.
    const earlier = await this.updates.get(segment);
    if (earlier && earlier.size >= size) return earlier;
    const update =
      this.updates.get(segment) ?? this.update(segment).finally(() => this.updates.delete(segment));
    this.updates.set(segment, update);
    return update;
  }

  /** What is known without reading the file, which may be its beginning only, or nothing. */
  async known(segment: Segment): Promise<Summary | undefined> {
    return (this.held.get(segment) ?? (await this.load(segment)))?.summary;
  }

  /** Has the summary made, unless a good one is known to be on the disk. */
  async prepare(segment: Segment): Promise<void> {
    if (!this.saved.has(segment)) await this.current(segment);
  }

  /** Forgets, in memory and on the disk, the summaries of the files with those numbers. */
  async forget(isGone: (number: number) => boolean): Promise<void> {
    for (const segment of this.held.keys()) if (isGone(segment.number)) this.held.delete(segment);
    await removeNumbered(this.folder, isGone);
  }

  /** Waits for the summaries that are being made. */
  async settled(): Promise<void> {
    await Promise.allSettled(this.updates.values());
  }

  private pathOf({ number }: Segment): string {
    return join(this.folder, `${number}.json`);
  }

  private async update(segment: Segment): Promise<Summary> {
    const { browsers, isFinished } = this.settings;
    const held = this.held.get(segment) ?? (await this.load(segment)) ?? { summary: new Summary() };
    const { summary } = held;
    if (held.bytes) return summary;
    this.held.set(segment, held);
    const willSave = isFinished(segment);
    const stats = willSave ? await stat(segment.path).catch(ignoreMissing) : undefined;
    await this.readOn(segment, summary);
    for (const [id, browser] of await browsers.of(segment)) summary.parts.noteBrowser(id, browser);
    // An erasure may have replaced the file meanwhile.
    if (stats && isFinished(segment)) await this.save(segment, summary, stats.mtimeMs);
    return summary;
  }

  private async readOn(segment: Segment, summary: Summary): Promise<void> {
    const { pacer, closing } = this.settings;
    const unread = { from: summary.size, to: segment.size };
    for await (const block of readBlocks(segment.path, [unread])) {
      closing.throwIfAborted();
      await pacer.run(() => summary.add(block));
    }
  }

  private async save(segment: Segment, summary: Summary, modified: number): Promise<void> {
    const file: SummaryFile = { format: FORMAT, modified, summary: summary.toJSON() };
    const json = await this.settings.pacer.run(() => JSON.stringify(file));
    try {
      await mkdir(this.folder, { recursive: true });
      await replaceFile(this.pathOf(segment), json, 0o600);
    } catch {
      // On a full disk, searching goes on from memory.
      await rm(`${this.pathOf(segment)}.new`, { force: true }).catch(() => {});
    }
    this.hold(segment, new Summary(file.summary), json.length);
  }

  private async load(segment: Segment): Promise<Held | undefined> {
    if (!this.settings.isFinished(segment)) return undefined;
    try {
      const json = await readFile(this.pathOf(segment), 'utf8');
      const { mtimeMs } = await stat(segment.path);
      return await this.settings.pacer.run(() => {
        const { format, modified, summary } = JSON.parse(json) as SummaryFile;
        const isCurrent =
          format === FORMAT && modified === mtimeMs && summary.size === segment.size;
        return isCurrent ? this.hold(segment, new Summary(summary), json.length) : undefined;
      });
    } catch {
      // It is missing or damaged, and the records give it again.
      return undefined;
    }
  }

  /** The newest stay in memory. Were it the last used, a search through all would keep none. */
  private hold(segment: Segment, summary: Summary, jsonBytes: number): Held {
    const held = { summary, bytes: jsonBytes * MEMORY_PER_BYTE };
    this.held.set(segment, held);
    this.saved.add(segment);
    let total = 0;
    for (const [other, { bytes }] of [...this.held].sort(([a], [b]) => b.number - a.number)) {
      total += bytes ?? 0;
      if (bytes && total > this.settings.memoryBytes) this.held.delete(other);
    }
    return held;
  }
}
