import { attempt } from '../../platform/attempt.js';
import type { AccessInfo, UploadRow } from '../../protocol/collector-api.js';
import { reasonOf } from '../dom/format.js';
import { patch } from '../dom/patch.js';
import { redrawer } from '../dom/redrawer.js';
import { changed, currentAddress, replaceAddress } from './model/address.js';
import { Client } from './model/client.js';
import { Collector } from './model/collector.js';
import { failurePage, logTools, shell, titleOf, tokenPage } from './views/shell.js';

/** The collector's page in a shadow root: it gets a token, then shows what the address names. */
export class CollectorApp {
  private collector: Collector | undefined;
  /** The client of the last token that was tried. What an earlier one hears no longer counts. */
  private client: Client | undefined;
  private readonly tokenKey = `logspool-viewer.token ${location.pathname}`;
  private readonly redraw = redrawer(() => this.draw());

  constructor(private readonly root: ShadowRoot) {}

  /** Call at the start, and whenever the address changes. */
  followAddress(): void {
    const address = currentAddress();
    const token = address.get('token');
    // So that the token isn't bookmarked, or shared along with the address.
    if (token !== null) replaceAddress(changed(address, { token: undefined }));
    if (token === null && this.collector) this.collector.show(address);
    else void this.signIn(token ?? attempt(() => sessionStorage.getItem(this.tokenKey)) ?? '');
  }

  private async signIn(token: string): Promise<void> {
    const client: Client = new Client(
      token,
      () => client === this.client && this.askForToken(!!token),
    );
    this.signOut();
    this.client = client;
    // It is kept for as long as the tab lives, where storage is allowed.
    attempt(() => sessionStorage.setItem(this.tokenKey, token));
    try {
      const access = await client.json<AccessInfo>('access');
      if (client !== this.client) return;
      const painter = { redraw: this.redraw, logTools: () => logTools(collector) };
      const collector: Collector = new Collector(client, access, painter);
      this.collector = collector;
      collector.show(currentAddress());
    } catch (error) {
      if (client !== this.client) return;
      patch(this.root, [failurePage(reasonOf(error), () => void this.signIn(token))]);
    }
  }

  private signOut(): void {
    this.collector?.close();
    this.collector = undefined;
    this.client = undefined;
  }

  private askForToken(wasRefused: boolean): void {
    this.signOut();
    patch(this.root, [tokenPage(wasRefused, (token) => void this.signIn(token))]);
    this.root.querySelector('input')?.select();
  }

  private draw(): void {
    const { collector, root } = this;
    if (!collector) return;
    const { listing, openLog } = collector;
    const showsAllReports = !openLog && listing?.name === 'reports' && !listing.filters.size;
    const [newest] = showsAllReports ? (listing.items as UploadRow[]) : [];
    if (newest) collector.reports.markSeen(newest);

    const pageBefore = root.querySelector('.list-page');
    patch(root, [shell(collector)]);
    const page = root.querySelector('.list-page');
    if (page && page !== pageBefore) page.scrollTop = listing?.scrollTop ?? 0;
    document.title = titleOf(collector);
  }
}
