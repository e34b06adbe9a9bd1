import type { Settings } from '../logs.js';
import { ContentScan } from './content-scan.js';
import { nextTask } from './pause.js';
import { RecordTable } from './record-table.js';
import { type Scope, scopeOf } from './scope.js';
import { type Hits, sift } from './sift.js';
import type { Source, SourceState } from './source.js';
import { Timeline } from './timeline.js';
import type { ViewQuery } from './view-query.js';

const SCAN_SLICE_MS = 20;
const MIN_REFRESH_GAP_MS = 50;
/** Sorting and filtering again, as records or verdicts arrive, takes a tenth of the time at most. */
const REST_PER_WORK = 9;
const SCOPE_KEYS = ['session', 'files', 'hiddenSources'];
const CONTENT_KEYS = ['text', 'isRegex', 'mdc', 'version'];

/** What a reading begins with. */
export interface Reading {
  source: Source;
  query: ViewQuery;
  settings: Settings;
}

/** Whom a view tells of its changes. `restart` asks for a new view of the same source. */
export interface ViewListener {
  changed(): void;
  restart(): void;
}

/** One reading of a source: its records, and those of them that a query lets through. */
export class LogView implements Reading {
  readonly table = new RecordTable();
  readonly source: Source;
  readonly settings: Settings;
  query: ViewQuery;
  state: SourceState = { progress: 0, warnings: [] };
  /** Why the source cannot be read. */
  failure: string | undefined;
  /** Why the search text cannot be used. */
  searchFault: string | undefined;
  scan: ContentScan | undefined;
  scope: Scope;
  hits: Hits;
  /** `hits` holds all that the query lets through. */
  isSettled = true;

  private readonly timeline = new Timeline(this.table);
  private readonly aborter = new AbortController();
  private isScopeStale = false;
  private isScanning = false;
  private refreshAfter = 0;
  private timer: ReturnType<typeof setTimeout> | undefined;

  constructor(
    { source, query, settings }: Reading,
    private readonly listener: ViewListener,
  ) {
    this.source = source;
    this.query = query;
    this.settings = settings;
    this.scope = scopeOf(this.table, [], query);
    this.hits = sift(this.table, this.scope, query);
    this.startScan();
    void this.read();
  }

  get title(): string {
    return this.state.title ?? this.source.title;
  }

  get isLive(): boolean {
    return !!(this.state.isLive ?? this.source.isLive);
  }

  close(): void {
    this.aborter.abort();
    clearTimeout(this.timer);
  }

  setQuery(change: Partial<ViewQuery>): void {
    this.query = { ...this.query, ...change };
    if (SCOPE_KEYS.some((key) => key in change)) this.isScopeStale = true;
    if (CONTENT_KEYS.some((key) => key in change)) this.startScan();
    this.refresh();
  }

  private async read(): Promise<void> {
    const { signal } = this.aborter;
    try {
      await this.source.read({
        table: this.table,
        settings: this.settings,
        signal,
        update: (state) => this.update(state),
        restart: () => signal.aborted || this.listener.restart(),
      });
    } catch (error) {
      const reason = error instanceof Error ? error.message : String(error);
      // What has been read stays on the screen.
      if (!this.table.rows.length) this.failure = reason;
      const warnings = [...this.state.warnings, reason];
      this.update({ progress: undefined, isLive: false, warnings });
    }
  }

  private update(state: Partial<SourceState> = {}): void {
    if (this.aborter.signal.aborted) return;
    const wasReading = this.state.progress !== undefined;
    this.state = { ...this.state, ...state };
    this.isScopeStale = true;
    const hasJustLoaded = wasReading && this.state.progress === undefined;
    const delayMs = this.refreshAfter - performance.now();
    if (delayMs <= 0 || hasJustLoaded || !this.scope.rows.length) this.refresh();
    else this.timer ??= setTimeout(() => this.refresh(), delayMs);
  }

  private startScan(): void {
    const scanOf = (query: ViewQuery): ContentScan | undefined =>
      ContentScan.isNeededFor(query) ? new ContentScan(this.table, query) : undefined;
    try {
      this.scan = scanOf(this.query);
      this.searchFault = undefined;
    } catch (error) {
      // Half-typed expressions are the rule, so the other filters go on working.
      this.scan = scanOf({ ...this.query, text: '' });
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
