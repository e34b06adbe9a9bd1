import { MAX_UNPACKED_BYTES } from '../../reading/files/limits.js';
import type { SourceSettings } from '../../reading/logs.js';
import { LogView } from '../../reading/view/log-view.js';
import type { Row } from '../../reading/view/record-table.js';
import type { Source } from '../../reading/view/source.js';
import { holds } from '../../reading/view/timeline.js';
import { EVERYTHING, hasFilters, type ViewQuery } from '../../reading/view/view-query.js';
import { Model } from '../components/model.js';
import { Toast } from '../components/toast.js';
import type { PickedFile } from '../sources/picked-files.js';
import { GivenMaps } from './given-maps.js';
import { Highlights } from './highlights.js';
import { RecordList, type Reveal } from './record-list.js';

const PHONE_BELOW_PX = 560;
const PANEL_BELOW_PX = 1000;

/** The viewer lays itself out for its own width, not the window's. */
export type Width = 'phone' | 'panel' | 'wide';

/** The viewer's two pages. */
export type Tab = 'summary' | 'records';

/** What is open on the screen. */
export interface Screen {
  /** Undefined until it is chosen, or follows from what is read. */
  tab?: Tab;
  hasDetail?: boolean;
  /** Undefined leaves it to the width. */
  hasSidebar?: boolean;
  hasHelp?: boolean;
  /** The name of the log whose settings are open. */
  settingsOf?: string;
  dismissedNotices: string[];
}

/** What a viewer begins with. */
export interface ViewerOptions {
  /** By default an export opens on its summary, and all else on its records. */
  tab?: Tab;
  query?: Partial<ViewQuery>;
}

/** A timeline, and the reader's place in it. */
interface Page {
  log: LogView;
  list: RecordList;
  screen: Screen;
}

const charsIn = (pages: Page[]): number =>
  pages.reduce((sum, { log }) => sum + log.sources.chars, 0);

/** The state of a viewer, and what its reader can do. */
export class Viewer extends Model {
  width: Width = 'wide';
  readonly highlights = new Highlights(() => this.changed());
  readonly toast = new Toast();
  readonly maps = new GivenMaps();
  private page: Page;
  /** What opened files have covered: the viewer's own source, and the files opened before them. */
  private readonly covered: Page[] = [];

  /** `home` is the viewer's own source. Its maps also serve the files that are opened over it. */
  constructor(
    readonly home: Source,
    options: ViewerOptions = {},
  ) {
    super();
    this.page = this.pageOf(home, options);
    this.log.open();
  }

  get log(): LogView {
    return this.page.log;
  }

  get list(): RecordList {
    return this.page.list;
  }

  get screen(): Screen {
    return this.page.screen;
  }

  get tab(): Tab {
    return this.screen.tab ?? 'records';
  }

  get showsSidebar(): boolean {
    return this.screen.hasSidebar ?? this.width === 'wide';
  }

  /** Opened files are shown in place of the viewer's own source. */
  get canGoBack(): boolean {
    return this.covered.length > 0;
  }

  close(): void {
    for (const { log } of [...this.covered, this.page]) log.close();
  }

  resize(widthPx: number): void {
    const width = widthPx < PHONE_BELOW_PX ? 'phone' : widthPx < PANEL_BELOW_PX ? 'panel' : 'wide';
    if (width === this.width) return;
    this.width = width;
    this.changed();
  }

  set(change: Partial<Screen>): void {
    this.page.screen = { ...this.screen, ...change };
    this.changed();
  }

  /** Shows another source. What was shown stays as it is, to go back to. */
  show(source: Source): void {
    const holdsNothing = this.canGoBack && !this.log.sources.chars;
    if (holdsNothing) this.log.close();
    else this.covered.push(this.page);
    // The first and the last are always kept, and those between while the page has room for them.
    while (this.covered.length > 2 && charsIn(this.covered) > MAX_UNPACKED_BYTES) {
      this.covered.splice(1, 1)[0]?.log.close();
    }
    this.page = this.pageOf(source);
    this.log.open();
  }

  goBack(): void {
    const page = this.covered.pop();
    if (!page) return;
    this.log.close();
    this.page = page;
    this.changed();
  }

  /** Takes source maps, and the scripts that name them. Returns what came of it. */
  addMaps(maps: PickedFile[], scripts: PickedFile[]): Promise<string> {
    return this.maps.addBuild(maps, scripts).finally(() => this.changed());
  }

  /** Shows how a log is read, with the fields that change it. */
  openSettings(name: string): void {
    const hasSidebar = this.width === 'wide' ? this.screen.hasSidebar : undefined;
    this.set({ settingsOf: name, hasSidebar });
  }

  /** Reads some logs again in another way. Rejects, in words for the user, if that can't be done. */
  async adjust(names: string[], change: SourceSettings): Promise<void> {
    const { sources } = this.log;
    const { checkSettings } = await import('../sources/file-source.js');
    checkSettings(change);
    await sources.adjust(names, change);
  }

  filter(change: Partial<ViewQuery>): void {
    const isAnotherSession = 'session' in change && change.session !== this.log.query.session;
    this.list.showHits();
    if (isAnotherSession) this.list.selected = undefined;
    if (this.width === 'phone') this.set({ hasDetail: false });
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
    this.set({ tab: 'records', hasDetail: true, settingsOf: undefined });
  }

  jumpToError(direction: 1 | -1): void {
    const row = this.list.nextError(direction);
    if (row) this.inspect(row);
    else this.toast.show('There is no error among these records.');
  }

  toggleSurroundings(): void {
    const { list, log } = this;
    if (!list.showsSurroundings && (!list.selected || !hasFilters(log.query))) return;
    list.showsSurroundings = !list.showsSurroundings;
    list.select(list.selected, 'centre');
    this.set(this.width === 'phone' ? { hasDetail: false } : {});
  }

  private pageOf(source: Source, { tab, query }: ViewerOptions = {}): Page {
    const log: LogView = new LogView(
      source,
      { ...EVERYTHING, ...query },
      { changed: () => this.logChanged(page), replaced: (mapping) => list.remap(mapping) },
    );
    const list = new RecordList(log, () => this.changed());
    const page = { log, list, screen: { tab, dismissedNotices: [] } };
    return page;
  }

  private logChanged(page: Page): void {
    const { meta, sources = [] } = page.log.state;
    if (meta && sources.length < 2) page.screen.tab ??= 'summary';
    if (page === this.page) this.changed();
  }
}
