import { readdir } from 'node:fs/promises';
import { basename } from 'node:path';
import type { ErrorGroup, SessionRow } from '../../protocol/collector-api.js';
import type { LogRecord } from '../../record/record.js';
import type { Entry } from '../entry.js';
import type { Journal } from '../journal/journal.js';
import type { Segment } from '../journal/segment.js';
import { unavailable } from '../refusal.js';
import {
  EVERYTHING,
  type Page,
  type PageRequest,
  type RecordOrder,
  type Search,
} from '../search/archive.js';
import { searchTest } from '../search/search-test.js';
import { ignoreMissing } from '../trouble.js';
import { Browsers } from './browsers.js';
import { candidatesOf } from './candidates.js';
import { ErrorFinder } from './find-errors.js';
import { allRecords, findRecords } from './find-records.js';
import { findSessions } from './find-sessions.js';
import { Pacer } from './pacer.js';
import type { Files } from './scan.js';
import { Summaries } from './summaries.js';
import type { Summary } from './summary.js';

/** How soon new records are summarised when nobody asks for them. */
const CATCH_UP_MS = 5000;

/** Gives up waiting when the signal says so. The work goes on, for the next search. */
function whileTimeLasts(work: Promise<Summary>, signal: AbortSignal): Promise<Summary> {
  return new Promise((resolve, reject) => {
    const giveUp = (): void =>
      reject(unavailable('the collector is still reading its files; try again in a moment'));
    work.then(resolve, reject).finally(() => signal.removeEventListener('abort', giveUp));
    if (signal.aborted) reject(signal.reason);
    else signal.addEventListener('abort', giveUp);
  });
}

/**
 * Searches a collector's folder. Each file has a summary, which answers the common questions and
 * says which bytes to read for the others. The files are the truth: a summary can always be made again.
 */
export class FolderArchive {
  readonly kind = 'folder';
  private readonly pacer = new Pacer();
  private readonly errorFinder = new ErrorFinder();
  private readonly closing = new AbortController();
  private readonly browsers: Browsers;
  private readonly summaries: Summaries;
  private timer: NodeJS.Timeout | undefined;

  constructor(
    private readonly dir: string,
    private readonly journal: Journal,
    memoryBytes: number,
  ) {
    this.browsers = new Browsers(dir);
    this.summaries = new Summaries({
      dir,
      memoryBytes,
      pacer: this.pacer,
      browsers: this.browsers,
      closing: this.closing.signal,
      isFinished: (segment) =>
        segment !== journal.active?.segment && journal.segments.includes(segment),
    });
  }

  sessions(search: Search, page: PageRequest): Promise<Page<SessionRow>> {
    return this.ask(page.signal, (files) => findSessions(files, search, page));
  }

  errors(search: Search, page: PageRequest): Promise<Page<ErrorGroup>> {
    return this.ask(page.signal, (files) => this.errorFinder.find(files, search, page));
  }

  records(search: Search, page: PageRequest, order: RecordOrder): Promise<Page<string>> {
    return this.ask(page.signal, (files) => findRecords(files, search, page, order));
  }

  async *allRecords(
    session: string | undefined,
    signal: AbortSignal,
  ): AsyncGenerator<string | Buffer> {
    this.pacer.waiting++;
    try {
      const files = await this.files(signal);
      yield* allRecords(files, session);
      if (this.hasChanged(files)) throw new Error('records were erased during the download');
    } finally {
      this.pacer.waiting--;
    }
  }

  noteBrowser(sessions: Iterable<string>, browser: string): void {
    this.browsers.expected.note(sessions, browser);
  }

  /** Hears that these records are now in the file that is being written. */
  noteWritten(entries: readonly Entry[]): void {
    this.pacer.noteIntake();
    if (this.journal.active) this.browsers.noteWritten(this.journal.active.segment, entries);
    this.catchUpIn(CATCH_UP_MS);
  }

  /** Summarises in the background whatever has no summary by then. */
  catchUpIn(ms: number): void {
    if (this.timer || this.closing.signal.aborted) return;
    const catchUp = async (): Promise<void> => {
      // Whatever fails here fails again in a search, which reports it.
      await this.catchUp().catch(() => {});
      this.timer = undefined;
    };
    this.timer = setTimeout(catchUp, ms).unref();
  }

  /** Removes the records that match from the files and their summaries, and counts them. */
  async erase(search: Search): Promise<number> {
    const mayHold = (summary: Summary): boolean => {
      const { sure, unsure } = candidatesOf(summary, search);
      return sure.length + unsure.length > 0;
    };
    const segments: Segment[] = [];
    this.pacer.waiting++;
    try {
      for (const segment of await this.presentSegments()) {
        if (mayHold(await this.summaries.current(segment))) segments.push(segment);
      }
      return await this.rewrite(segments, searchTest(search));
    } finally {
      this.pacer.waiting--;
    }
  }

  /** Removes the records from before that time, and counts them. */
  async expire(before: number): Promise<number> {
    // A device's clock may be ahead, but nothing in a file is younger than the file's last write.
    const old = (await this.presentSegments()).filter(({ time }) => time < before);
    const count = old.length && (await this.rewrite(old, () => true));
    return count + (await this.erase({ ...EVERYTHING, to: before - 1 }));
  }

  async close(): Promise<void> {
    this.closing.abort(unavailable('the collector is shutting down'));
    clearTimeout(this.timer);
    await this.summaries.settled();
    await this.browsers.flush();
  }

  private async presentSegments(): Promise<Segment[]> {
    const segments = [...this.journal.segments];
    // Finished files may be moved or deleted by hand.
    const names = new Set(await readdir(this.dir).catch(ignoreMissing));
    return segments.filter(({ path }) => names.has(basename(path)));
  }

  private async files(signal: AbortSignal): Promise<Files> {
    return {
      segments: await this.presentSegments(),
      pacer: this.pacer,
      summaryOf: async (segment) =>
        this.summaries.ready(segment) ?? whileTimeLasts(this.summaries.current(segment), signal),
      knownOf: (segment) => this.summaries.known(segment),
    };
  }

  /** Whether one of the files has been replaced, so that places in it no longer hold. */
  private hasChanged({ segments }: Files): boolean {
    const current = new Map(this.journal.segments.map((segment) => [segment.number, segment]));
    return segments.some((segment) => (current.get(segment.number) ?? segment) !== segment);
  }

  private async ask<Result>(
    signal: AbortSignal,
    find: (files: Files) => Promise<Result>,
  ): Promise<Result> {
    this.pacer.waiting++;
    try {
      for (;;) {
        const files = await this.files(signal);
        const result = await find(files);
        if (!this.hasChanged(files)) return result;
        signal.throwIfAborted();
      }
    } finally {
      this.pacer.waiting--;
    }
  }

  private async catchUp(): Promise<void> {
    for (const segment of (await this.forgetGoneFiles()).toReversed()) {
      await this.summaries.prepare(segment);
    }
  }

  /** Gives the files that are left. */
  private async forgetGoneFiles(): Promise<Segment[]> {
    const { lastNumber } = this.journal;
    const segments = await this.presentSegments();
    const numbers = new Set(segments.map(({ number }) => number));
    const isGone = (number: number): boolean => number <= lastNumber && !numbers.has(number);
    await this.summaries.forget(isGone);
    await this.browsers.forget(isGone);
    return segments;
  }

  private async rewrite(
    segments: Segment[],
    isErased: (record: LogRecord) => boolean,
  ): Promise<number> {
    try {
      return segments.length && (await this.journal.erase(isErased, segments));
    } finally {
      const replaced = segments.filter((segment) => !this.journal.segments.includes(segment));
      await this.summaries.settled();
      await this.summaries.forget((number) => replaced.some((it) => it.number === number));
      // Over all files, since a kill may have cut the last erasure short after the records went.
      for (const segment of await this.forgetGoneFiles()) {
        const known = await this.browsers.of(segment);
        const { parts } = await this.summaries.current(segment);
        await this.browsers.remove(
          segment,
          [...known.keys()].filter((id) => !parts.find(id)),
        );
      }
    }
  }
}
