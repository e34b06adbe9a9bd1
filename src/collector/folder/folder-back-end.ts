import { join } from 'node:path';
import { performance } from 'node:perf_hooks';
import type { MapRow, Subject, UploadRow } from '../../protocol/collector-api.js';
import type { BackEnd } from '../back-end.js';
import { timesOf } from '../facts/time.js';
import type { IsErased } from '../journal/cut-lines.js';
import type { Journal } from '../journal/journal.js';
import { readLines } from '../journal/read-lines.js';
import type { Segment } from '../journal/segment.js';
import { statePath } from '../journal/state-folder.js';
import { type ErasedSubject, isAbout, type Visits } from '../journal/subject.js';
import { LocalOrderStore } from '../orders/order-store.js';
import { unavailable } from '../refusal.js';
import { describeReport } from '../reports/describe-report.js';
import type { Archive } from '../search/archive.js';
import { type Question, toArchive } from '../search/questions.js';
import { fileStores } from './file-stores.js';
import { FolderBlobs, mapsIn } from './folder-blobs.js';
import type { FolderState } from './folder-index.js';
import { IndexThread } from './index-thread.js';
import { Progress } from './progress.js';

/** How soon new records are indexed when nobody asks for them. */
const CATCH_UP_MS = 2000;
/** Intake comes first: while it takes this share of its thread, that is put off, though not for ever. */
const BUSY_SHARE = 0.6;
const MAX_DELAY_MS = 20_000;
/** When their time is up, these give a short page and its cursor. */
const RESUMABLE: Question[] = ['records', 'recordsAfter'];

/** The back end of a collector that has a folder. The files are the truth, and the index follows them. */
export class FolderBackEnd implements BackEnd {
  readonly archive: Archive;
  readonly uploads: FolderBlobs<UploadRow>;
  readonly maps: FolderBlobs<MapRow>;
  readonly orders: LocalOrderStore;
  readonly store: BackEnd['store'];
  private readonly index: IndexThread;
  private timer: NodeJS.Timeout | undefined;

  constructor(
    dir: string,
    private readonly journal: Journal,
    cacheBytes: number,
  ) {
    this.index = new IndexThread({ dir, cacheBytes });
    this.archive = toArchive(
      'folder',
      (...call) => this.ask(...call),
      () => this.everyRecord(),
    );
    this.uploads = new FolderBlobs({
      folder: join(dir, 'uploads'),
      extension: '.zip',
      rowsFolder: statePath(dir, 'uploads'),
      describe: describeReport,
    });
    this.maps = mapsIn(dir);
    this.orders = new LocalOrderStore(dir);
    this.store = fileStores(dir);
  }

  /** For when the folder is this collector's own, and the journal is open. */
  async open(): Promise<void> {
    await this.orders.open();
    await this.uploads.tidy();
    await this.maps.tidy();
    if (this.journal.segments.length) this.catchUpSoon(0);
  }

  /** Indexes in the background whatever is new by then. */
  catchUpSoon(ms = CATCH_UP_MS): void {
    if (this.timer) return;
    const before = performance.eventLoopUtilization();
    const catchUp = async (): Promise<void> => {
      const { utilization, idle, active } = performance.eventLoopUtilization(before);
      const mayWait = ms > 0 && idle + active < MAX_DELAY_MS;
      if (mayWait && utilization > BUSY_SHARE) return void this.timer?.refresh();
      try {
        await this.index.call('catchUp', this.state);
      } catch {
        // It fails again in a search, which reports it.
      }
      this.timer = undefined;
    };
    this.timer = setTimeout(catchUp, ms).unref();
  }

  /** The sessions of the person with that name. */
  async visitsOf(name: string): Promise<Visits> {
    const visits = new Map<string, string[]>();
    for (const { session, user } of await this.index.call('visitsOf', this.state, name)) {
      visits.set(session, [...(visits.get(session) ?? []), user]);
    }
    return visits;
  }

  /** Removes the subject's records from the files and the index, and counts them. */
  async erase(subject: ErasedSubject): Promise<number> {
    const { session, mdc, visits } = subject;
    const segments = await this.filesWith({ session, mdc }, undefined, [...(visits?.keys() ?? [])]);
    try {
      return await this.journal.erase((record) => isAbout(subject, record), segments);
    } finally {
      await this.index.call('scrub', this.state);
    }
  }

  /** Removes the records from before that time, and counts them. */
  async expire(before: number): Promise<number> {
    // First, and without the index, since it makes room on a disk that is full.
    const old = this.journal.segments.filter(({ time }) => time < before);
    let count = await this.journal.erase(() => true, old);
    const isOld: IsErased = (record) => timesOf(record).at < before;
    count += await this.journal.erase(isOld, await this.filesWith({}, before - 1));
    if (count) await this.index.call('scrub', this.state);
    return count;
  }

  async close(): Promise<void> {
    clearTimeout(this.timer);
    await this.index.close();
  }

  private get state(): FolderState {
    const { segments, settings } = this.journal;
    settings.checkLock();
    return { segments, mapChanges: this.maps.changes };
  }

  private async filesWith(subject: Subject, to?: number, sessions?: string[]): Promise<Segment[]> {
    const numbers = await this.index.call('filesWith', this.state, subject, to, sessions);
    return this.journal.segments.filter(({ number }) => numbers.includes(number));
  }

  /** Whether one of the files has been replaced, so that places in it no longer hold. */
  private hasChanged(segments: readonly Segment[]): boolean {
    const current = new Map(this.journal.segments.map((segment) => [segment.number, segment]));
    return segments.some((segment) => (current.get(segment.number) ?? segment) !== segment);
  }

  private async ask(signal: AbortSignal, name: Question, args: unknown[]): Promise<unknown> {
    for (;;) {
      signal.throwIfAborted();
      const segments = [...this.journal.segments];
      const result = await this.askOnce(signal, name, args);
      if (!this.hasChanged(segments)) return result;
    }
  }

  /** Gives up waiting when the signal says so. Indexing goes on, for the next question. */
  private askOnce(signal: AbortSignal, name: Question, args: unknown[]): Promise<unknown> {
    const progress = new Progress();
    const answer = this.index.call('ask', this.state, progress.flags, name, args);
    return new Promise((resolve, reject) => {
      function giveUp(): void {
        progress.markLate();
        if (!progress.hasCaughtUp) {
          reject(unavailable('the collector is still reading its files; try again in a moment'));
        } else if (!RESUMABLE.includes(name)) reject(signal.reason);
      }
      signal.addEventListener('abort', giveUp);
      answer.then(resolve, reject).finally(() => signal.removeEventListener('abort', giveUp));
    });
  }

  private async *everyRecord(): AsyncGenerator<Buffer> {
    const segments = [...this.journal.segments];
    for (const { path, size } of segments) yield* readLines(path, 0, size);
    if (this.hasChanged(segments)) throw new Error('records were erased during the download');
  }
}
