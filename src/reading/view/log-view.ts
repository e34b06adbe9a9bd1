import { ContentScan } from './content-scan.js';
import { findHits, type Hits } from './hits.js';
import { OpenSources, type RowMapping } from './open-sources.js';
import { nextTask } from './pause.js';
import { type Scope, scopeOf } from './scope.js';
import type { Source, SourceState } from './source.js';
import { Timeline } from './timeline.js';
import type { ViewQuery } from './view-query.js';

const SCAN_SLICE_MS = 20;
const MIN_REFRESH_GAP_MS = 50;
/** Sorting and filtering again, as records or matches arrive, takes a tenth of the time at most. */
const REST_PER_WORK = 9;
const SCOPE_KEYS = ['session', 'files', 'hiddenSources'];
const CONTENT_KEYS = ['text', 'isRegex', 'mdc', 'version'];

/** Whom a view tells of its changes. */
export interface ViewListener {
  changed(): void;
  /** A source has been read again, so some rows have been replaced. */
  replaced(mapping: RowMapping): void;
}

/** A source and the logs that were added to it, and those of their records that a query lets through. */
export class LogView {
  readonly sources = new OpenSources({
    updated: () => this.updated(),
    replaced: (mapping) => this.replaced(mapping),
  });
  state: SourceState = { progress: 0, warnings: [] };
  /** Why the search text cannot be used. */
  searchError: string | undefined;
  scan: ContentScan | undefined;
  scope: Scope;
  hits: Hits;
  /** `hits` holds all that the query lets through. */
  isSettled = true;

  private timeline = new Timeline(this.sources.table);
  private isClosed = false;
  private isScopeStale = false;
  private isScanning = false;
  private refreshAfter = 0;
  private timer: ReturnType<typeof setTimeout> | undefined;

  constructor(
    /** The main source. */
    readonly source: Source,
    public query: ViewQuery,
    private readonly listener: ViewListener,
  ) {
    this.scope = scopeOf(this.sources.table, [], query);
    this.hits = findHits(this.sources.table, this.scope, query);
    this.startScan();
  }

  get title(): string {
    return this.state.title ?? this.source.title;
  }

  get isLive(): boolean {
    return !!(this.state.isLive ?? this.source.isLive);
  }

  /** Records are still being read or searched. */
  get isBusy(): boolean {
    return this.state.progress !== undefined || !this.isSettled;
  }

  open(): void {
    this.sources.add(this.source);
  }

  close(): void {
    this.isClosed = true;
    this.sources.close();
    clearTimeout(this.timer);
  }

  setQuery(change: Partial<ViewQuery>): void {
    this.query = { ...this.query, ...change };
    if (SCOPE_KEYS.some((key) => key in change)) this.isScopeStale = true;
    if (CONTENT_KEYS.some((key) => key in change)) this.startScan();
    this.refresh();
  }

  private updated(): void {
    const wasReading = this.state.progress !== undefined;
    this.state = this.sources.merge();
    this.isScopeStale = true;
    const hasStartedOrEnded = wasReading !== (this.state.progress !== undefined);
    const delayMs = this.refreshAfter - performance.now();
    if (delayMs <= 0 || hasStartedOrEnded || !this.scope.rows.length) this.refresh();
    else this.timer ??= setTimeout(() => this.refresh(), delayMs);
  }

  private replaced(mapping: RowMapping): void {
    this.timeline = new Timeline(this.sources.table);
    this.state = this.sources.merge();
    this.isScopeStale = true;
    this.startScan();
    this.listener.replaced(mapping);
    this.refresh();
  }

  private startScan(): void {
    const scanOf = (query: ViewQuery): ContentScan | undefined =>
      ContentScan.isNeededFor(query) ? new ContentScan(this.sources.table, query) : undefined;
    try {
      this.scan = scanOf(this.query);
      this.searchError = undefined;
    } catch (error) {
      // Expressions are often half typed, so the other filters go on working.
      this.scan = scanOf({ ...this.query, text: '' });
      this.searchError = (error as Error).message;
    }
  }

  private async finishScan(): Promise<void> {
    this.isScanning = true;
    while (!this.isSettled) {
      await nextTask();
      if (this.isClosed) return;
      this.scan?.advance(SCAN_SLICE_MS);
      if (this.scan?.progress === 1 || performance.now() > this.refreshAfter) this.refresh();
    }
    this.isScanning = false;
  }

  private refresh(): void {
    const { scan, state } = this;
    const { table } = this.sources;
    clearTimeout(this.timer);
    this.timer = undefined;
    scan?.advance(SCAN_SLICE_MS);
    const startedAt = performance.now();
    if (this.isScopeStale) {
      const files = this.query.files.filter((id) => state.files?.some((file) => file.id === id));
      if (files.length < this.query.files.length) this.query = { ...this.query, files };
      this.scope = scopeOf(table, this.timeline.update(), this.query, state.files);
      this.isScopeStale = false;
    }
    this.hits = findHits(table, this.scope, this.query, scan?.matches);
    this.isSettled = !scan || scan.progress === 1;
    const now = performance.now();
    this.refreshAfter = now + Math.max(MIN_REFRESH_GAP_MS, (now - startedAt) * REST_PER_WORK);
    if (!this.isSettled && !this.isScanning) void this.finishScan();
    this.listener.changed();
  }
}
