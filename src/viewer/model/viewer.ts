import type { SourceInfo } from '../../reading/logs.js';
import { findAgain } from '../../reading/view/find-again.js';
import { LogView, type Reading } from '../../reading/view/log-view.js';
import type { Row } from '../../reading/view/record-table.js';
import type { Source } from '../../reading/view/source.js';
import { holds } from '../../reading/view/timeline.js';
import { EVERYTHING, hasFilters, type ViewQuery } from '../../reading/view/view-query.js';
import { Toast } from '../dom/toast.js';
import type { Child, View } from '../dom/view.js';
import type { PickedFile } from '../sources/picked-files.js';
import { Highlights } from './highlights.js';
import { MapLibrary } from './map-library.js';
import { RecordList, type Reveal } from './record-list.js';
import type { Screen, Tab, Width } from './screen.js';

/** What a viewer needs of whatever draws it. */
export interface Painter {
  redraw(): void;
  /** Focuses an element once it is drawn. */
  focus(selector: string): void;
  describeRow(row: Row, position: number): View;
}

/** What a viewer begins with. */
export interface ViewerOptions {
  /** By default an export opens on its summary, and all else on its records. */
  tab?: Tab;
  query?: Partial<ViewQuery>;
  /** More buttons for the top bar. */
  tools?(): Child;
}

/** The logs that the reader has opened, and whether they are shown beside the viewer's own source. */
export interface Opened {
  files: PickedFile[];
  isBesideHome: boolean;
}

/** A reader's place among the records. */
interface Place {
  row: Row;
  hasDetail?: boolean;
}

/** The state of a viewer, and what its reader can do. It draws nothing itself. */
export class Viewer {
  log: LogView;
  list: RecordList;
  screen: Screen;
  width: Width = 'wide';
  opened: Opened | undefined;
  readonly highlights = new Highlights();
  readonly toast = new Toast(() => this.redraw());
  readonly maps: MapLibrary;
  /** Where the reader was before the logs were read again, until they are back there. */
  private place: Place | undefined;
  /** Until a tab is chosen, it follows from what is read. */
  private isTabChosen: boolean;

  /** `home` is the source that closing the opened files goes back to. */
  constructor(
    readonly home: Source,
    readonly options: ViewerOptions,
    private readonly painter: Painter,
  ) {
    this.screen = { tab: options.tab ?? 'records', collapsedLoggers: [], dismissedNotices: [] };
    this.isTabChosen = !!options.tab;
    this.maps = new MapLibrary(home, this);
    this.list = new RecordList(this);
    this.log = this.read({
      source: home,
      query: { ...EVERYTHING, ...options.query },
      settings: {},
    });
  }

  get showsSidebar(): boolean {
    return this.screen.hasSidebar ?? this.width === 'wide';
  }

  redraw(): void {
    this.painter.redraw();
  }

  focus(selector: string): void {
    this.painter.focus(selector);
  }

  describeRow(row: Row, position: number): View {
    return this.painter.describeRow(row, position);
  }

  /** Shows a message for a while. */
  tell(text: string): void {
    this.toast.show(text);
  }

  set(change: Partial<Screen>): void {
    this.screen = { ...this.screen, ...change };
    this.isTabChosen ||= !!change.tab;
    this.redraw();
  }

  /** Reads from the start, by default the same source in the same way, and goes back to the reader's place. */
  reload(change: Partial<Reading> = {}): void {
    const { source, query, settings } = this.log;
    const row = this.list.isFollowing ? undefined : this.list.rowInView;
    const hasDetail = this.screen.hasDetail && row === this.list.selected;
    if (row) this.place ??= { row, hasDetail };
    this.log.close();
    this.list = new RecordList(this);
    this.set({ hasDetail: false });
    this.log = this.read({ source, query: { ...query, files: [] }, settings, ...change });
  }

  /** Shows another source, with no filters. */
  show(source: Source, tab?: Tab): void {
    this.set({ tab: tab ?? 'records', adjusting: undefined, dismissedNotices: [] });
    this.isTabChosen = !!tab;
    this.reload({ source, query: EVERYTHING, settings: {} });
    this.place = undefined;
  }

  closeFiles(): void {
    this.opened = undefined;
    this.show(this.home, 'records');
  }

  /** Shows how a log is read, with the fields that change it. */
  openSettings(adjusting: SourceInfo): void {
    const hasSidebar = this.width === 'wide' ? this.screen.hasSidebar : undefined;
    this.set({ adjusting, refusal: undefined, hasSidebar });
    this.focus('.settings');
  }

  filter(change: Partial<ViewQuery>): void {
    const isAnotherSession = 'session' in change && change.session !== this.log.query.session;
    if (isAnotherSession) this.list.selected = undefined;
    if (this.width === 'phone') this.set({ hasDetail: false });
    this.list.showsSurroundings = false;
    this.list.centreSelection();
    this.log.setQuery(change);
  }

  /** Filters, and turns to the records that are left. */
  find(change: Partial<ViewQuery>): void {
    this.set({ tab: 'records' });
    this.filter(change);
  }

  /** Narrows the records, and the summary, to those with this value in their MDC. */
  filterByMdc(key: string, value: string): void {
    const others = this.log.query.mdc.filter(([other]) => other !== key);
    this.filter({ mdc: [...others, [key, value]] });
  }

  /** Selects a record and opens its details. If the filters hide it, they are set aside. */
  inspect(row: Row, reveal: Reveal = 'centre'): void {
    if (!holds(this.list.rows, row)) this.list.showsSurroundings = true;
    this.list.select(row, reveal);
    this.set({ tab: 'records', hasDetail: true, adjusting: undefined });
  }

  jumpToError(direction: 1 | -1): void {
    const row = this.list.nextError(direction);
    if (row) this.inspect(row);
    else this.tell('There is no error among these records.');
  }

  toggleSurroundings(): void {
    const { list, log } = this;
    if (!list.showsSurroundings && (!list.selected || !hasFilters(log.query))) return;
    list.showsSurroundings = !list.showsSurroundings;
    list.select(list.selected, 'centre');
    this.set(this.width === 'phone' ? { hasDetail: false } : {});
  }

  private read(reading: Reading): LogView {
    return new LogView(reading, { changed: () => this.changed(), restart: () => this.reload() });
  }

  private changed(): void {
    const { meta, sources = [] } = this.log.state;
    if (!this.isTabChosen && meta && sources.length < 2) this.set({ tab: 'summary' });
    this.returnToPlace();
    this.redraw();
  }

  private returnToPlace(): void {
    const { place, log, list } = this;
    if (!place || log.state.progress !== undefined || !log.isSettled) return;
    this.place = undefined;
    // A reader who has gone on in the meantime is left there.
    if (list.selected) return;
    list.select(findAgain(list.rows, place.row), 'centre');
    this.set({ hasDetail: place.hasDetail });
  }
}
