import { reasonOf } from '../../components/format.js';
import { Model } from '../../components/model.js';
import { changed, type ListName } from './address.js';
import type { Client, Page } from './client.js';

const ROUTES = { sessions: 'sessions', errors: 'errors', reports: 'uploads', records: 'records' };
const PAGE_ROWS = { sessions: 50, errors: 50, reports: 50, records: 200 };
/** A page that is left open keeps the collector busy for a fiftieth of the time at most. */
const REST_PER_WORK = 49;

/** The answer to one search, as far as the reader has asked for its pages. */
export class Listing<Item = unknown> extends Model {
  items: Item[] = [];
  /** The cursor of the next page, if there is one. */
  next: string | undefined;
  isLoading = false;
  failure: string | undefined;
  /** Where the reader was, for when they come back from a session. */
  scrollTop = 0;

  private readonly aborter = new AbortController();
  private restsUntil = 0;

  constructor(
    private readonly client: Client,
    readonly name: ListName,
    readonly parameters: URLSearchParams,
  ) {
    super();
    void this.loadMore();
  }

  /** It is all on its first page, so asking again moves nothing far, and the collector has rested. */
  get mayRefresh(): boolean {
    const isShort = !this.next && this.items.length <= PAGE_ROWS[this.name];
    return isShort && !this.parameters.has('text') && performance.now() > this.restsUntil;
  }

  close(): void {
    this.aborter.abort();
  }

  /** Changes rows in place, so that the reader keeps their position. */
  update(change: (item: Item) => Item): void {
    this.items = this.items.map(change);
    this.changed();
  }

  async loadMore(): Promise<void> {
    if (this.isLoading) return;
    this.isLoading = true;
    this.failure = undefined;
    this.changed();
    try {
      const before = this.items.length;
      // A search that has found nothing yet answers with an empty page, and goes on from there.
      do {
        const { items, next } = await this.fetchPage(this.next);
        this.items = [...this.items, ...items];
        this.next = next;
      } while (this.next && this.items.length === before);
    } catch (error) {
      this.failure = reasonOf(error);
    }
    this.isLoading = false;
    this.changed();
  }

  /** Asks for the first page again, and shows what it had until that is there. */
  async refresh(): Promise<void> {
    const page = await this.fetchPage(undefined).catch(() => undefined);
    if (!page || this.isLoading) return;
    this.items = page.items;
    this.next = page.next;
    this.failure = undefined;
    this.changed();
  }

  private async fetchPage(cursor: string | undefined): Promise<Page<Item>> {
    const { name } = this;
    const order = name === 'records' ? 'newest' : undefined;
    const params = changed(this.parameters, { limit: String(PAGE_ROWS[name]), cursor, order });
    const startedAt = performance.now();
    this.restsUntil = Infinity;
    try {
      return await this.client.page<Item>(ROUTES[name], params, this.aborter.signal);
    } finally {
      const endedAt = performance.now();
      this.restsUntil = endedAt + (endedAt - startedAt) * REST_PER_WORK;
    }
  }
}
