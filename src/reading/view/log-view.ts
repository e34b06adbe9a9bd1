import { NO_FILTERS, type Query } from '../query/query.js';
import { ContentScan } from './content-scan.js';
import { nextTask } from './pause.js';
import { RecordTable } from './record-table.js';
import { type Hits, type Scope, scopeOf, sift } from './sift.js';
import type { Feed, Source, SourceState } from './source.js';
import { type Vital, vitalsOf } from './summarise.js';
import { Timeline } from './timeline.js';

const SCAN_SLICE_MS = 20;
const MIN_REFRESH_GAP_MS = 50;
/** Sorting and filtering again, as records or verdicts arrive, takes a tenth of the time at most. */
const REST_PER_WORK = 9;

/** One reading of a source: its records, and those of them that a query lets through. */
export class LogView {
  readonly table = new RecordTable();
  readonly timeline = new Timeline(this.table);
  state: SourceState = { progress: 0, warnings: [] };
  /** Why the source cannot be read. */
  failure: string | undefined;
  /** Why the search text cannot be used. */
  searchFault: string | undefined;
  scan: ContentScan | undefined;
  scope!: Scope;
  hits!: Hits;
  vitals: Vital[] = [];
  /** `hits` holds all that the query lets through. */
  isSettled = true;

  private readonly aborter = new AbortController();
  private isScopeStale = true;
  private isScanning = false;
  private refreshAfter = 0;
  private timer: ReturnType<typeof setTimeout> | undefined;

  constructor(
    readonly source: Source,
    public query: Query = { ...NO_FILTERS, files: [], isRegex: false },
    private readonly listener: { changed(): void; restart(): void },
  ) {
    this.startScan();
    this.refresh();
    const feed: Feed = {
      table: this.table,
      session: query.session,
      signal: this.aborter.signal,
      update: (state) => this.update(state),
      restart: () => feed.signal.aborted || listener.restart(),
    };
    source.read(feed).catch((error: unknown) => {
      this.failure = error instanceof Error ? error.message : String(error);
      this.update({ progress: undefined });
    });
  }

  close(): void {
    this.aborter.abort();
    clearTimeout(this.timer);
  }

  setQuery(change: Partial<Query>): void {
    this.query = { ...this.query, ...change };
    if ('session' in change || 'files' in change) this.isScopeStale = true;
    if ('text' in change || 'isRegex' in change || 'mdc' in change) this.startScan();
    this.refresh();
  }

  private update(state: Partial<SourceState> = {}): void {
    if (this.aborter.signal.aborted) return;
    const hasJustLoaded = 'progress' in state && state.progress === undefined;
    this.state = { ...this.state, ...state };
    this.isScopeStale = true;
    const delayMs = this.refreshAfter - performance.now();
    if (delayMs <= 0 || hasJustLoaded || !this.scope.rows.length) this.refresh();
    else this.timer ??= setTimeout(() => this.refresh(), delayMs);
  }

  private startScan(): void {
    const { text, mdc } = this.query;
    try {
      this.scan = text || mdc.length ? new ContentScan(this.table, this.query) : undefined;
      this.searchFault = undefined;
    } catch (error) {
      // Half-typed expressions are the rule, so the other filters go on working.
      this.scan = mdc.length ? new ContentScan(this.table, { ...this.query, text: '' }) : undefined;
      this.searchFault = (error as Error).message;
    }
  }

  private async finishScan(): Promise<void> {
    this.isScanning = true;
    while (!this.isSettled) {
      await nextTask();
      if (this.aborter.signal.aborted) return;
      this.scan?.advance(SCAN_SLICE_MS);
      if (this.scan?.progress === 1 || performance.now() > this.refreshAfter) this.refresh();
    }
    this.isScanning = false;
  }

  private refresh(): void {
    const { table, scan, state } = this;
    clearTimeout(this.timer);
    this.timer = undefined;
    scan?.advance(SCAN_SLICE_MS);
    const startedAt = performance.now();
    if (this.isScopeStale) {
      const files = this.query.files.filter((id) => state.files?.some((file) => file.id === id));
      this.query = { ...this.query, files };
      this.scope = scopeOf(table, this.timeline.update(), this.query, state.files);
      this.vitals = vitalsOf(table, this.scope.rows);
      this.isScopeStale = false;
    }
    this.hits = sift(table, this.scope, this.query, scan?.verdicts);
    this.searchFault ??= scan?.matcher?.fault?.();
    this.isSettled = !scan || scan.progress === 1;
    const now = performance.now();
    this.refreshAfter = now + Math.max(MIN_REFRESH_GAP_MS, (now - startedAt) * REST_PER_WORK);
    if (!this.isSettled && !this.isScanning) void this.finishScan();
    this.listener.changed();
  }
}
