import type { AlertChannelRow } from '../../protocol/alerts-api.js';
import type { RowStore } from '../back-end.js';
import { RefusedRecordError } from '../delivery/destination.js';
import { describe, failure, type OnError } from '../errors.js';
import { type Alert, type AlertLog, type Findings, newLog, withFindings } from './alert-log.js';
import type { Channel } from './channels.js';
import { type Message, withoutLoggedText } from './message.js';
import { nextMessageSize, withinLastMinute } from './pacing.js';
import type { Quote } from './quote.js';

const FIRST_RETRY_MS = 1000;
const MAX_RETRY_MS = 8000;

/** What a queue works with. */
export interface QueueSources {
  /** Where history ends, if this is the channel's first start. */
  startedAt: number;
  store: RowStore<AlertLog>;
  /** Does the work unless another collector is at it. */
  exclusively(work: () => Promise<void>): Promise<void>;
  find(log: AlertLog): Promise<Findings>;
  /** Undefined if what the alerts were about has been erased. */
  write(alerts: readonly Alert[], isCut: boolean, quote: Quote): Promise<Message | undefined>;
  onError: OnError;
}

/** One channel's alerts. Each is stored before it is sent, and waits until the channel has taken it. */
export class AlertQueue {
  private waiting = 0;
  private retry = { at: 0, delayMs: FIRST_RETRY_MS };
  /** A message went out, and the store failed before it knew. */
  private unsaved: AlertLog | undefined;
  private readonly problems: { send?: string; find?: string; warning?: string } = {};

  constructor(
    readonly channel: Channel,
    private readonly sources: QueueSources,
  ) {}

  get status(): AlertChannelRow {
    const { send, find, warning } = this.problems;
    return { channel: this.channel.name, waiting: this.waiting, problem: send ?? find ?? warning };
  }

  async open(): Promise<void> {
    await this.channel.open?.((text) => this.note('warning', text));
  }

  /** Looks for news if `shouldLook`, and sends what is due. Resolves with whether a look is still owed. */
  async step(shouldLook: boolean): Promise<boolean> {
    let isOwed = shouldLook;
    try {
      const stored = await this.read();
      let log = stored;
      let lookError: unknown;
      try {
        if (shouldLook) log = withFindings(stored, await this.sources.find(stored));
      } catch (error) {
        // What waits already can still be sent.
        lookError = error;
      }
      const isChanged = log !== stored || !stored.revision || this.unsaved;
      isOwed = !!lookError || log !== stored;
      if (isChanged || this.dueCount(log)) {
        await this.sources.exclusively(async () => {
          if ((await this.read()).revision !== stored.revision) return;
          if (isChanged) log = await this.save(log);
          isOwed = !!lookError;
          await this.sendDue(log);
        });
      }
      if (lookError) throw lookError;
      this.note('find', undefined);
    } catch (error) {
      this.note('find', describe(error));
    }
    return isOwed;
  }

  private async read(): Promise<AlertLog> {
    const { name } = this.channel;
    const stored = (await this.sources.store.list()).find(({ id }) => id === name);
    if (this.unsaved?.revision !== stored?.revision) this.unsaved = undefined;
    const log = this.unsaved ?? stored ?? newLog(name, this.sources.startedAt);
    this.waiting = log.waiting.length;
    // Another collector may have sent them.
    if (!this.waiting) this.note('send', undefined);
    return log;
  }

  private async save(log: AlertLog): Promise<AlertLog> {
    const saved = { ...log, revision: log.revision + 1 };
    await this.sources.store.put([saved]);
    this.unsaved = undefined;
    this.waiting = saved.waiting.length;
    return saved;
  }

  private dueCount({ waiting, sentAt }: AlertLog): number {
    if (performance.now() < this.retry.at) return 0;
    return nextMessageSize(waiting.length, sentAt, Date.now());
  }

  private async sendDue(saved: AlertLog): Promise<void> {
    for (let log = saved, count = this.dueCount(log); count; count = this.dueCount(log)) {
      const [alerts, rest] = [log.waiting.slice(0, count), log.waiting.slice(count)];
      const isCut = log.isCut && !rest.length;
      const message = await this.sources.write(alerts, isCut, this.channel.quote);
      if (message && !(await this.send(message))) return;
      const now = Date.now();
      const sentAt = [...withinLastMinute(log.sentAt, now), ...(message ? [now] : [])];
      this.unsaved = { ...log, waiting: rest, isCut: log.isCut && !isCut, sentAt };
      log = await this.save(this.unsaved);
    }
  }

  /** Resolves with whether the channel took it. A message whose text is refused must not block the rest. */
  private async send(message: Message): Promise<boolean> {
    try {
      await this.channel.send(message).catch((error: unknown) => {
        if (!(error instanceof RefusedRecordError)) throw error;
        return this.channel.send(withoutLoggedText(message));
      });
      this.retry = { at: 0, delayMs: FIRST_RETRY_MS };
      this.note('send', undefined);
      return true;
    } catch (error) {
      const { delayMs } = this.retry;
      this.retry = {
        at: performance.now() + delayMs,
        delayMs: Math.min(2 * delayMs, MAX_RETRY_MS),
      };
      this.note('send', describe(error));
      return false;
    }
  }

  /** Reports a problem when it begins. */
  private note(topic: keyof AlertQueue['problems'], text: string | undefined): void {
    if (text !== undefined && this.problems[topic] === undefined) {
      this.sources.onError(failure(`alerts by ${this.channel.name}`, text));
    }
    this.problems[topic] = text;
  }
}
