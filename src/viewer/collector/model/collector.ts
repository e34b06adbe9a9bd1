import type { AccessInfo, OrderRow, SessionRow, Subject } from '../../../protocol/collector-api.js';
import { userOf } from '../../../reading/view/subject.js';
import { reasonOf } from '../../dom/format.js';
import { Toast } from '../../dom/toast.js';
import type { Child } from '../../dom/view.js';
import { type Change, changed, filtersOf, linkTo, listOf } from './address.js';
import type { Client } from './client.js';
import { Listing } from './listing.js';
import { OpenLog } from './open-log.js';
import { ReportBadge } from './report-badge.js';
import { saveZip } from './save-zip.js';

const POLL_MS = 5000;

/** What the page's state needs of whatever draws it. */
export interface CollectorPainter {
  redraw(): void;
  /** The buttons that the page adds to the viewer's top bar. */
  logTools(): Child;
}

const subjectKey = ({ session, mdc }: Subject): string => JSON.stringify([session, mdc]);

/** The state of the collector's page, and what its reader can do. */
export class Collector {
  address = new URLSearchParams();
  /** The last search. It outlasts a visit to a session, so that Back finds it as it was. */
  listing: Listing | undefined;
  openLog: OpenLog | undefined;
  /** On a phone, the fields beyond the first two are folded away. */
  showsAllFields = false;
  readonly reports = new ReportBadge();
  readonly toast = new Toast(() => this.redraw());

  private readonly pulled = new Set<string>();
  private readonly polling = setInterval(() => void this.poll(), POLL_MS);
  private knownUserKey = 'user';

  constructor(
    private readonly client: Client,
    readonly access: AccessInfo,
    private readonly painter: CollectorPainter,
  ) {
    void this.reports.refresh(client).then(() => this.redraw());
  }

  /** The MDC key that this collector's apps name their user with, as far as the lists have shown. */
  get userKey(): string {
    const rows = (this.listing?.items ?? []) as Pick<SessionRow, 'mdc'>[];
    this.knownUserKey = rows.map(({ mdc }) => userOf(mdc)).find(Boolean)?.key ?? this.knownUserKey;
    return this.knownUserKey;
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

  searchAgain(): void {
    const name = listOf(this.address);
    this.listing?.close();
    this.listing =
      name && new Listing(this.client, name, filtersOf(this.address), () => this.redraw());
  }

  hasPulled(subject: Subject): boolean {
    return this.pulled.has(subjectKey(subject));
  }

  /** Asks the devices of a session or a user for what they kept but never shipped. */
  pull(subject: Subject): Promise<void> {
    return this.telling(async () => {
      await this.client.post<OrderRow>('orders', { type: 'pull', ...subject });
      this.pulled.add(subjectKey(subject));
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
      this.toast.show('Copied the link to this view. It holds no token.');
    } catch {
      this.toast.show('This page may not use the clipboard. Copy its address instead.');
    }
  }

  private async telling(action: () => Promise<string>): Promise<void> {
    this.toast.show(await action().catch(reasonOf));
  }

  private async poll(): Promise<void> {
    if (document.hidden) return;
    const { listing, openLog } = this;
    if (!openLog && listing?.isShort && !listing.isLoading) void listing.refresh();
    await this.reports.refresh(this.client);
    this.painter.redraw();
  }
}
