import { createContext } from 'preact';
import { useContext } from 'preact/hooks';
import type {
  AccessInfo,
  AppRow,
  ErrorGroup,
  OrderRow,
  SubjectBody,
} from '../../../protocol/collector-api.js';
import type { StateChange } from '../../../protocol/alerts-api.js';
import { reasonOf } from '../../components/format.js';
import { Model, useModel } from '../../components/model.js';
import { Toast } from '../../components/toast.js';
import { type Change, isList, linkTo, pageOf, parametersOf } from './address.js';
import type { Client } from './client.js';
import { Listing } from './listing.js';
import { ReportBadge } from './report-badge.js';
import { saveZip } from './sources.js';

const POLL_MS = 5000;
/** A collector that takes longer than this over a small question counts as down. */
const POLL_TIMEOUT_MS = 15_000;
/** The apps are asked for again at every so many polls. */
const POLLS_PER_APP_LIST = 12;

const STATE_WORDS = {
  resolved: 'Resolved. It counts as regressed if a later release has it.',
  ignored: 'Ignored. It is left out of the first view, and sets off no alert.',
  open: 'Reopened.',
};

let visits = 0;

/** The state of the collector's page, and what its reader can do. */
export class Collector extends Model {
  address = new URLSearchParams();
  /** Differs with each of the reader's moves, so that a page starts anew. */
  visit = 0;
  /** The last search. It outlasts a visit to a session, so that Back finds it as it was. */
  listing: Listing | undefined;
  apps: AppRow[] = [];
  readonly reports = new ReportBadge();
  readonly toast = new Toast();

  private polls = 0;
  private isPolling = false;
  private readonly timer = setInterval(() => void this.poll(), POLL_MS);

  constructor(
    readonly client: Client,
    readonly access: AccessInfo,
  ) {
    super();
    void this.poll();
  }

  get hasStorage(): boolean {
    return this.access.storage !== 'none';
  }

  close(): void {
    clearInterval(this.timer);
    this.listing?.close();
  }

  /** Shows what an address names. */
  show(fields: URLSearchParams): void {
    const isShown = this.hasStorage || pageOf(fields) === 'log';
    this.address = isShown ? fields : new URLSearchParams({ view: 'live' });
    visits++;
    this.visit = visits;
    const page = pageOf(this.address);
    const isNew =
      isList(page) &&
      (page !== this.listing?.name ||
        String(parametersOf(page, fields)) !== String(this.listing.parameters));
    if (isNew) this.searchAgain();
    this.changed();
  }

  /** Goes to the same page with other filters. */
  search(change: Change): void {
    const page = pageOf(this.address);
    location.hash = linkTo(isList(page) ? { view: page, ...change } : change, this.address);
  }

  searchAgain(): void {
    const page = pageOf(this.address);
    if (!isList(page)) return;
    this.listing?.close();
    this.listing = new Listing(this.client, page, parametersOf(page, this.address));
    this.changed();
  }

  /** Asks the devices of a session or a user for what they kept but never shipped. */
  pull(subject: SubjectBody): Promise<void> {
    return this.showOutcome(async () => {
      await this.client.post<OrderRow>('orders', { type: 'pull', ...subject });
      return 'Ordered. The device sends what it kept at its next visit, if the app allows pulls.';
    });
  }

  setState(change: StateChange): Promise<void> {
    return this.showOutcome(async () => {
      const { id, state } = await this.client.post<StateChange>('errors', change);
      const { listing } = this;
      if (listing?.name === 'errors') {
        (listing as Listing<ErrorGroup>).update((row) => (row.id === id ? { ...row, state } : row));
      }
      return STATE_WORDS[state];
    });
  }

  saveReport(id: string): Promise<void> {
    return this.showOutcome(async () => {
      await saveZip(await this.client.get('uploads', { id }), id);
      return 'Saved the report.';
    });
  }

  /** Runs an action, and shows the words that it gives, or why it failed. */
  async showOutcome(action: () => Promise<string>): Promise<void> {
    this.toast.show(await action().catch(reasonOf));
  }

  /** Keeps the list, the badge and the apps fresh. It also finds out when the collector is down. */
  private async poll(): Promise<void> {
    if (this.isPolling || !this.hasStorage || (document.hidden && this.polls)) return;
    const { client, listing } = this;
    const signal = AbortSignal.timeout(POLL_TIMEOUT_MS);
    this.isPolling = true;
    if (listing?.mayRefresh && listing.name === pageOf(this.address)) void listing.refresh();
    await this.reports.refresh(client, signal);
    if (this.polls % POLLS_PER_APP_LIST === 0 || !this.apps.length) {
      this.apps = await client.json<AppRow[]>('apps', {}, signal).catch(() => this.apps);
    }
    this.polls++;
    this.isPolling = false;
    this.changed();
  }
}

export const CollectorContext = createContext<Collector | undefined>(undefined);

/** The page's state. The component renders again when it changes. */
export const useCollector = (): Collector => useModel(useContext(CollectorContext) as Collector);
