import { hasFilters, NO_FILTERS, type Query } from '../reading/query/query.js';
import { SourceMaps } from '../reading/stacks/source-maps.js';
import { Highlights } from '../reading/view/highlights.js';
import { LogView } from '../reading/view/log-view.js';
import type { Source } from '../reading/view/source.js';
import { addMapFile, isSourceMap } from './map-files.js';
import { fileSource } from './sources/file-source.js';
import { adoptStyles } from './styles/adopt-styles.js';
import { patch } from './ui/dom.js';
import { frame } from './ui/frame.js';
import { RecordList } from './ui/record-list.js';

const PHONE_BELOW_PX = 560;
const PANEL_BELOW_PX = 1000;
const TOAST_MS = 6000;

/** What is open or under way on the screen. */
export interface Screen {
  tab: 'summary' | 'records';
  hasDetail?: boolean;
  /** Undefined leaves it to the width. */
  hasSidebar?: boolean;
  hasHelp?: boolean;
  isDropTarget?: boolean;
  isExporting?: boolean;
  /** The ends of a drag over the histogram, from 0 to 1. */
  brush?: [number, number];
  collapsedLoggers: string[];
  toast?: string;
}

/** The viewer in a shadow root. It knows no source of records but the one it is given, and files. */
export class Viewer {
  log!: LogView;
  list!: RecordList;
  screen: Screen = { tab: 'records', collapsedLoggers: [] };
  width: 'phone' | 'panel' | 'wide' = 'wide';
  readonly highlights = new Highlights();
  readonly sourceMaps = new SourceMaps();

  private readonly resizing = new ResizeObserver(() => this.redraw());
  private isDrawDue = false;
  private isClosed = false;
  private focusNext: string | undefined;
  private toastTimer: ReturnType<typeof setTimeout> | undefined;

  /** `home` is the source that closing a file goes back to. */
  constructor(
    private readonly root: ShadowRoot,
    readonly home: Source,
    { tab = 'records', session }: { tab?: Screen['tab']; session?: string } = {},
  ) {
    adoptStyles(root);
    this.show(home, tab, { session });
    this.resizing.observe(root.host);
  }

  get showsSidebar(): boolean {
    return this.screen.hasSidebar ?? this.width === 'wide';
  }

  /** Stops reading, and empties the shadow root. */
  close(): void {
    this.log.close();
    this.resizing.disconnect();
    this.isClosed = true;
    this.root.replaceChildren();
  }

  /** Reads a source from its start. */
  show(source: Source, tab: Screen['tab'], query: Partial<Query> = {}): void {
    this.log?.close();
    this.list = new RecordList(this, !!source.isLive);
    this.set({ tab, hasDetail: false });
    this.log = new LogView(
      source,
      { ...NO_FILTERS, files: [], isRegex: false, ...query },
      { changed: () => this.redraw(), restart: () => this.reload() },
    );
  }

  reload(change: Partial<Query> = {}): void {
    this.show(this.log.source, this.screen.tab, { ...this.log.query, files: [], ...change });
  }

  /** Takes source maps, and shows a log. */
  async open(files: File[]): Promise<void> {
    const logs: File[] = [];
    for (const file of files) {
      try {
        if (await isSourceMap(file)) {
          await addMapFile(this.sourceMaps, file);
          this.tell(`Loaded ${file.name}.`);
        } else logs.push(file);
      } catch (error) {
        this.tell((error as Error).message);
      }
    }
    const isExport = logs.some(({ name }) => /\.zip$/i.test(name));
    if (logs.length) this.show(fileSource(logs), isExport ? 'summary' : 'records');
  }

  set(change: Partial<Screen>): void {
    this.screen = { ...this.screen, ...change };
    this.redraw();
  }

  filter(change: Partial<Query>): void {
    const isAnotherSession = 'session' in change && change.session !== this.log.query.session;
    if (isAnotherSession && this.log.state.sessions) return this.reload(change);
    if (isAnotherSession) this.list.selected = undefined;
    if (!('session' in change || 'files' in change)) this.set({ tab: 'records' });
    if (this.width === 'phone') this.set({ hasDetail: false });
    this.list.showsSurroundings = false;
    this.list.centreSelection();
    this.log.setQuery(change);
  }

  /** Selects a record and opens its details. If the filters hide it, they are set aside. */
  inspect(index: number, reveal: 'centre' | 'nearest' = 'centre'): void {
    if (!this.list.rows.includes(index)) this.list.showsSurroundings = true;
    this.list.select(index, reveal);
    this.set({ tab: 'records', hasDetail: true });
  }

  jumpToError(direction: 1 | -1): void {
    const index = this.list.nextError(direction);
    if (index === undefined) this.tell('There is no error among these records.');
    else this.inspect(index);
  }

  toggleSurroundings(): void {
    const { list, log } = this;
    if (!list.showsSurroundings && (list.selected === undefined || !hasFilters(log.query))) return;
    list.showsSurroundings = !list.showsSurroundings;
    list.select(list.selected, 'centre');
    if (this.width === 'phone') this.screen.hasDetail = false;
    this.redraw();
  }

  /** Shows a message for a while. */
  tell(toast: string): void {
    clearTimeout(this.toastTimer);
    this.toastTimer = setTimeout(() => this.set({ toast: undefined }), TOAST_MS);
    this.set({ toast });
  }

  /** Focuses an element once it is drawn. */
  focus(selector: string): void {
    this.focusNext = selector;
    this.redraw();
  }

  redraw(): void {
    if (this.isDrawDue) return;
    this.isDrawDue = true;
    queueMicrotask(() => this.draw());
  }

  private draw(): void {
    const { root } = this;
    if (this.isClosed) return;
    this.list.readScroll();
    this.isDrawDue = false;
    const widthPx = root.host.clientWidth;
    this.width = widthPx < PHONE_BELOW_PX ? 'phone' : widthPx < PANEL_BELOW_PX ? 'panel' : 'wide';
    const hadFocus = root.activeElement;
    patch(root, [frame(this)]);
    this.list.draw();
    // The keys go on working when what had the focus is gone.
    const selector = this.focusNext ?? (hadFocus && !root.activeElement && '.viewer');
    if (selector) root.querySelector<HTMLElement>(selector)?.focus({ preventScroll: true });
    this.focusNext = undefined;
  }
}
