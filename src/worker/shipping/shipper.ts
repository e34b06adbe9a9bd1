import { randomId } from '../../platform/random-id.js';
import type { EngineSettings, ShipSpec } from '../../protocol/messages.js';
import type { StoredFile } from '../../protocol/schema.js';
import type { RecordDrops } from '../files/notices.js';
import type { Catalog } from '../storage/catalog.js';
import type { Draft } from '../storage/draft.js';
import { sleep } from '../timers.js';
import { type Courier, Refusal } from './courier.js';
import { type Advance, gatherShipment } from './shipment.js';

/** How long a tab that froze or closed while shipping keeps the others waiting. */
const LEASE_MS = 8000;
const FIRST_BACK_OFF_MS = 1000;
const MAX_BACK_OFF_MS = 30_000;
const MAX_RETRY_AFTER_MS = 3_600_000;
/** `flush` sits out a `Retry-After` this short, and rejects during a longer one. */
const MAX_FLUSH_WAIT_MS = 10_000;

/** What shippers need from the engine around them. */
export interface ShipperContext {
  catalog: Catalog;
  recordDrops: RecordDrops;
  app(): EngineSettings['app'];
  /** Called as a round begins. What it returns is called if the round ships all there was. */
  beginRound(log: string): () => void;
  trouble(what: string, cause: unknown): void;
  /** Figures in `status()` have changed. */
  progressed(): void;
}

/** Whether the cursor has not reached the file's end. */
export const hasBacklog = (file: StoredFile): boolean => file.shipped < file.end;

/** Moves the cursors. Another tab may have moved them some or all of the way already. */
function advanceCursors(draft: Draft, advances: readonly Advance[]): void {
  for (const { file: id, to, counted } of advances) {
    const file = draft.files.get(id);
    if (!file || file.shipped >= to) continue;
    const passed = counted.filter((position) => position >= file.shipped).length;
    draft.edit(file).shipped = to;
    file.unshipped = hasBacklog(file) ? Math.max(0, file.unshipped - passed) : 0;
    if (file.state === 'retired' && !hasBacklog(file)) draft.removeFile(file);
  }
}

/** Decides when one log is shipped. It has a timer only while something waits. */
export class Shipper {
  spec: ShipSpec;
  private readonly log: string;
  private readonly courier: Courier;
  private readonly context: ShipperContext;
  private readonly owner = randomId();
  private rounds: Promise<unknown> = Promise.resolve();
  private timer: ReturnType<typeof setTimeout> | undefined;
  private dueAt = Infinity;
  private failures = 0;
  private backOffUntil = 0;
  private stopped = false;

  constructor(log: string, spec: ShipSpec, courier: Courier, context: ShipperContext) {
    this.log = log;
    this.spec = spec;
    this.courier = courier;
    this.context = context;
  }

  /** Ships within `delayMs`, unless it is backing off. */
  schedule(delayMs: number): void {
    const now = performance.now();
    const dueAt = Math.max(now + delayMs, this.backOffUntil);
    if (this.stopped || dueAt >= this.dueAt) return;
    clearTimeout(this.timer);
    this.dueAt = dueAt;
    // A failure has been reported, and its retry scheduled, by the time the round rejects.
    this.timer = setTimeout(() => void this.ship(false).catch(() => {}), dueAt - now);
  }

  /** Forgets earlier failures, as when the network is back. */
  endBackOff(): void {
    this.failures = this.backOffUntil = 0;
  }

  stop(): void {
    this.stopped = true;
    clearTimeout(this.timer);
  }

  /** Ships what is stored now. When `forced`, it doesn't leave that to a tab with the lease. */
  ship(forced: boolean): Promise<void> {
    const round = this.rounds.then(async () => {
      clearTimeout(this.timer);
      this.dueAt = Infinity;
      if (!forced && (this.stopped || performance.now() < this.backOffUntil))
        return this.schedule(0);
      try {
        await this.drain(forced);
      } catch (error) {
        await this.backOff(error);
        throw new Error(
          `logspool: could not ship to ${this.spec.url}: ${(error as Error)?.message}`,
          { cause: error },
        );
      }
    });
    this.rounds = round.catch(() => {});
    return round;
  }

  private async drain(forced: boolean): Promise<void> {
    const { catalog, recordDrops, progressed } = this.context;
    const finish = this.context.beginRound(this.log);
    // Without a goal, a page that never stops logging would never see `flush` resolve.
    let goal: Map<number, number> | undefined;
    const isBehind = (draft: Draft): boolean => {
      const files = draft.filesOf(this.log);
      goal ??= new Map(files.map(({ id, end }) => [id, end]));
      return files.some(({ id, shipped }) => shipped < (goal!.get(id) ?? 0));
    };

    while (forced || !this.stopped) {
      const turn = await catalog.read((draft) => {
        if (!isBehind(draft)) return undefined;
        const waitMs = this.takeLease(draft, forced);
        return { waitMs, storage: draft.storage, files: structuredClone(draft.filesOf(this.log)) };
      });
      if (!turn) {
        progressed();
        return finish();
      }
      if (turn.waitMs && !forced) return this.schedule(turn.waitMs);
      if (turn.waitMs > MAX_FLUSH_WAIT_MS) throw new Error('the server has asked for a pause');
      if (turn.waitMs) {
        await sleep(turn.waitMs);
        continue;
      }
      const { spec, courier } = this;
      const { lines, advances } = await gatherShipment(
        turn.storage,
        turn.files,
        spec,
        courier.maxChars,
      );
      const rejected = await courier.deliver(lines, spec, this.context.app());
      this.endBackOff();
      if (rejected) this.context.trouble(`${spec.url} refused records for good`, rejected);
      await catalog.change((draft) => {
        const log = draft.logs.get(this.log);
        if (!log) return;
        advanceCursors(draft, advances);
        recordDrops(draft, log, 'rejected', rejected);
        if (rejected) goal = undefined;
        if (!isBehind(draft)) delete draft.edit(log).lease;
      });
      progressed();
    }
  }

  /** Gives 0 with the lease taken, or else how long to wait. */
  private takeLease(draft: Draft, forced: boolean): number {
    const log = draft.logs.get(this.log)!;
    const now = Date.now();
    // A time further off than any that we set was set before the clock jumped back.
    const left = (until = 0, longestMs: number): number =>
      until > now && until <= now + longestMs ? until - now : 0;
    const isOwn = log.lease?.[0] === this.owner;
    const leaseMs = left(log.lease?.[1], LEASE_MS);
    const waitMs = Math.max(
      left(log.quietUntil, MAX_RETRY_AFTER_MS),
      forced || isOwn ? 0 : leaseMs,
    );
    if (!waitMs && !(isOwn && leaseMs > LEASE_MS / 2))
      draft.edit(log).lease = [this.owner, now + LEASE_MS];
    return waitMs;
  }

  private async backOff(error: unknown): Promise<void> {
    this.context.trouble(`could not ship to ${this.spec.url}`, (error as Error)?.message);
    const ceilingMs = Math.min(FIRST_BACK_OFF_MS * 2 ** this.failures++, MAX_BACK_OFF_MS);
    this.backOffUntil = performance.now() + ceilingMs * (0.5 + Math.random() / 2);
    const quietMs = error instanceof Refusal ? Math.min(error.retryAfterMs, MAX_RETRY_AFTER_MS) : 0;
    this.schedule(quietMs);
    await this.context.catalog.change((draft) => {
      const log = draft.logs.get(this.log);
      if (log?.lease?.[0] === this.owner) delete draft.edit(log).lease;
      if (log && quietMs) draft.edit(log).quietUntil = Date.now() + quietMs;
    });
  }
}
