import { attempt } from '../../../platform/attempt.js';
import type { AccessInfo } from '../../../protocol/collector-api.js';
import { sleep } from '../../../reading/view/pause.js';
import { reasonOf } from '../../components/format.js';
import { Model } from '../../components/model.js';
import { fieldsOfHash, linkTo, replaceAddress } from './address.js';
import { Client } from './client.js';
import { Collector } from './collector.js';

/** How long other tabs get to hand the token over, before the page asks the reader. */
const OTHER_TABS_WAIT_MS = 300;

/**
 * Gets a token that the collector takes: from the link, from this tab's storage, from another open
 * tab, or from the reader. It is never stored for longer than a tab lives.
 */
export class SignIn extends Model {
  collector: Collector | undefined;
  /** Why there is no `collector`: the token is `missing` or `refused`, or the request has failed. */
  problem: 'missing' | 'refused' | { failure: string } | undefined;

  private readonly key = `logspool-viewer.token ${location.pathname}`;
  private readonly otherTabs = new BroadcastChannel(this.key);
  private attempts = 0;
  private lastToken = '';

  constructor() {
    super();
    this.otherTabs.onmessage = ({ data }: MessageEvent<{ token?: string }>) => {
      const own = this.collector?.client.token;
      if (data.token === undefined && own) this.otherTabs.postMessage({ token: own });
      if (data.token && !this.collector && data.token !== this.lastToken) void this.use(data.token);
    };
  }

  /** Call at the start, and whenever the address changes. */
  followAddress(): void {
    const address = fieldsOfHash(location.hash);
    const token = address.get('token');
    // So that the token isn't bookmarked, or shared along with the address.
    if (token !== null) replaceAddress(linkTo({ token: undefined }, address));
    if (token === null && this.collector) this.collector.show(address);
    else void this.use(token ?? this.savedToken());
  }

  /** Takes what the reader typed or pasted: the token, or a link that holds it. */
  enter(text: string): void {
    const hash = /^https?:\/\/[^#]*(#.*)/.exec(text)?.[1] ?? '';
    void this.use(fieldsOfHash(hash).get('token') ?? text);
  }

  retry(): void {
    void this.use(this.lastToken);
  }

  private savedToken(): string {
    return this.collector?.client.token ?? attempt(() => sessionStorage.getItem(this.key)) ?? '';
  }

  private async use(token: string, notice = ''): Promise<void> {
    this.attempts++;
    this.lastToken = token;
    const { attempts } = this;
    const client = new Client(token);
    try {
      const access = await client.json<AccessInfo>('access');
      if (attempts === this.attempts) this.open(new Collector(client, access), notice);
    } catch (error) {
      if (attempts !== this.attempts) return;
      const saved = this.savedToken();
      if (client.state !== 'refused') this.fail({ failure: reasonOf(error) });
      else if (saved && saved !== token) {
        await this.use(saved, 'The collector refused the link’s token, so yours stays in use.');
      } else await this.askForToken(token ? 'refused' : 'missing');
    }
  }

  private open(collector: Collector, notice: string): void {
    const { client } = collector;
    this.collector?.close();
    this.collector = collector;
    this.problem = undefined;
    attempt(() => sessionStorage.setItem(this.key, client.token));
    client.subscribe(() => {
      if (client.state === 'refused' && collector === this.collector) this.fail('refused');
    });
    collector.show(fieldsOfHash(location.hash));
    collector.toast.show(notice);
    this.changed();
  }

  private async askForToken(problem: 'missing' | 'refused'): Promise<void> {
    const { attempts } = this;
    // Only at the start: a token that the reader has typed gets its own answer.
    if (!this.problem && !this.collector) {
      this.otherTabs.postMessage({});
      await sleep(OTHER_TABS_WAIT_MS);
    }
    if (attempts === this.attempts) this.fail(problem);
  }

  private fail(problem: SignIn['problem']): void {
    this.collector?.close();
    this.collector = undefined;
    this.problem = problem;
    this.changed();
  }
}
