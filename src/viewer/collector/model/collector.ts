import type { AccessInfo, SessionRow, Subject } from '../../../protocol/collector-api.js';
import { userOf } from '../../../reading/view/subject.js';
import { reasonOf } from '../../dom/format.js';
import { Toast } from '../../dom/toast.js';
import type { Child } from '../../dom/view.js';
import { MapLibrary } from '../../model/map-library.js';
import { type Change, changed, filtersOf, linkTo, listOf } from './address.js';
import type { Client } from './client.js';
import { Listing } from './listing.js';
import { OpenLog } from './open-log.js';
import { Pulls } from './pulls.js';
import { releaseMaps } from './release-maps.js';
import { ReportBadge } from './report-badge.js';
import { saveZip } from './save-zip.js';

const POLL_MS = 5000;
/** How many of the latest sessions are asked for the MDC key of their user. */
const SAMPLED_SESSIONS = 50;

/** What the page's state needs of whatever draws it. */
export interface CollectorPainter {
  redraw(): void;
  /** The buttons that the page adds to the viewer's top bar. */
  logTools(): Child;
}

const userKeyIn = (rows: unknown[] = []): string | undefined =>
  (rows as Pick<SessionRow, 'mdc'>[]).map(({ mdc }) => userOf(mdc)).find(Boolean)?.key;

/** The state of the collector's page, and what its reader can do. */
export class Collector {
  address = new URLSearchParams();
  /** The last search. It outlasts a visit to a session, so that Back finds it as it was. */
  listing: Listing | undefined;
  /** The source maps for the errors of that search. */
  maps: MapLibrary | undefined;
  openLog: OpenLog | undefined;
  /** On a phone, the fields beyond the first two are folded away. */
  showsAllFields = false;
  readonly pulls: Pulls;
  readonly reports = new ReportBadge();
  readonly toast = new Toast(() => this.redraw());

  private readonly polling = setInterval(() => void this.poll(), POLL_MS);

  constructor(
    private readonly client: Client,
    readonly access: AccessInfo,
    private readonly painter: CollectorPainter,
  ) {
    this.pulls = new Pulls(client);
    void this.refreshMarks();
  }

  redraw(): void {
    this.painter.redraw();
    this.openLog?.redraw();
  }

  close(): void {
    clearInterval(this.polling);
    this.listing?.close();
    this.openLog?.close();
  }

  /** Shows what an address names. */
  show(fields: URLSearchParams): void {
    const hasStorage = this.access.storage !== 'none';
    const address = hasStorage || fields.size ? fields : new URLSearchParams({ view: 'live' });
    const name = listOf(address);
    const filters = filtersOf(address);
    this.address = address;
    this.openLog?.close();
    this.openLog = undefined;
    if (!name) {
      const { client, painter } = this;
      this.openLog = new OpenLog(address, { client, hasStorage, tools: painter.logTools });
    } else if (name !== this.listing?.name || String(filters) !== String(this.listing.filters)) {
      this.searchAgain();
    }
    this.redraw();
  }

  /** Goes to the same list with other filters. */
  search(change: Change): void {
    const view = listOf(this.address);
    location.hash = linkTo(changed(this.address, { view, ...change }));
  }

  /** Searches by the MDC key that this collector's apps name their user with. */
  async searchForUser(user: string): Promise<void> {
    const latestSessions = (): Promise<SessionRow[]> =>
      this.client.json<SessionRow[]>('sessions', { limit: `${SAMPLED_SESSIONS}` }).catch(() => []);
    const key = userKeyIn(this.listing?.items) ?? userKeyIn(await latestSessions()) ?? 'user';
    this.search({ [`mdc.${key}`]: user });
  }

  searchAgain(): void {
    const name = listOf(this.address);
    this.listing?.close();
    this.listing =
      name && new Listing(this.client, name, filtersOf(this.address), () => this.redraw());
    this.maps = new MapLibrary(releaseMaps(this.client), this);
  }

  /** Shows a message for a while. */
  tell(text: string): void {
    this.toast.show(text);
  }

  /** Asks the devices of a session or a user for what they kept but never shipped. */
  pull(subject: Subject): Promise<void> {
    return this.telling(async () => {
      await this.pulls.order(subject);
      return 'Ordered. The device sends what it kept at its next visit, if the app allows pulls.';
    });
  }

  saveReport(id: string): Promise<void> {
    return this.telling(async () => {
      await saveZip(await this.client.get('uploads', { id }), id);
      return 'Saved the report.';
    });
  }

  async copyLink(): Promise<void> {
    try {
      await navigator.clipboard.writeText(location.href);
      this.tell('Copied the link to this view. It holds no token.');
    } catch {
      this.tell('This page may not use the clipboard. Copy its address instead.');
    }
  }

  private async telling(action: () => Promise<string>): Promise<void> {
    this.tell(await action().catch(reasonOf));
  }

  private async poll(): Promise<void> {
    if (document.hidden) return;
    const { listing, openLog } = this;
    if (!openLog && listing?.mayRefresh) void listing.refresh();
    await this.refreshMarks();
  }

  private async refreshMarks(): Promise<void> {
    await Promise.all([
      this.access.storage !== 'none' && this.reports.refresh(this.client),
      this.access.mayChange && this.pulls.refresh(),
    ]);
    this.redraw();
  }
}
