import { setTimeout as sleep } from 'node:timers/promises';
import type { AlertChannelRow } from '../../protocol/alerts-api.js';
import type { BackEnd } from '../back-end.js';
import { endsWithin } from '../ends-within.js';
import { searchDeadline } from '../options.js';
import type { Service } from '../service.js';
import type { States } from '../states/states.js';
import { describe } from '../errors.js';
import { versionedStore } from '../versioned-store.js';
import { AlertQueue } from './alert-queue.js';
import type { AlertSettings } from './alert-settings.js';
import { AutoPull } from './auto-pull.js';
import { AlertFinder } from './find-alerts.js';
import type { MessageWriter } from './message.js';
import { SharedLock } from './shared-lock.js';

const STEP_MS = 500;
/** Looking takes at most a fifth of the time, unless that would make an alert late. */
const REST_FACTOR = 4;
const MAX_REST_MS = 4000;
/** With nothing arriving here, a look still finds what another collector took before it was killed. */
const IDLE_LOOK_MS = 5000;
const START_WAIT_MS = 2000;
const STOP_WAIT_MS = 2000;

/** Resolves with whether a look is still owed. Never rejects. */
type Step = (shouldLook: boolean) => Promise<boolean>;

/** Runs the alerts of each channel and the automatic pulls, none of which waits for another. */
export class Alerts {
  private readonly queues: AlertQueue[];
  private readonly steps: Step[];
  private readonly stopping = new AbortController();
  private readonly startedAt: number;
  private loops: Promise<void>[] = [];

  constructor(
    { channels, autoPull }: AlertSettings,
    private readonly service: Service,
    backEnd: BackEnd,
    states: States,
    private readonly writer: MessageWriter,
  ) {
    const { onError } = service.settings;
    // A folder has one collector.
    const isShared = backEnd.archive.kind !== 'folder';
    // ClickHouse notes arrivals in whole seconds, so there history ends with one.
    const startedAt = isShared ? Math.ceil(Date.now() / 1000) * 1000 : Date.now();
    this.startedAt = startedAt;
    const finder = new AlertFinder(backEnd, states);
    this.queues = channels.map((channel) => {
      const lock = new SharedLock(versionedStore(backEnd, 'locks'), channel.name);
      return new AlertQueue(channel, {
        startedAt,
        store: versionedStore(backEnd, 'alerts'),
        exclusively: (work) => (isShared ? lock.tryWith(work) : work()),
        find: (log) => finder.find(log, searchDeadline(service.settings)),
        write: (alerts, isCut, quote) =>
          writer.write(alerts, isCut, quote, searchDeadline(service.settings)),
        onError: (error) => this.stopping.signal.aborted || onError(error),
      });
    });
    this.steps = this.queues.map((queue) => (shouldLook) => queue.step(shouldLook));
    if (!autoPull) return;
    const pull = new AutoPull(backEnd.archive, service.orders, startedAt);
    // A back end that is down is reported by what writes to it.
    this.steps.push(
      async (shouldLook) =>
        shouldLook &&
        pull.step(searchDeadline(service.settings)).then(
          () => false,
          () => true,
        ),
    );
  }

  get status(): AlertChannelRow[] {
    return this.queues.map(({ status }) => status);
  }

  /** The first step stores where history ends, before any record is taken. */
  async start(): Promise<void> {
    for (const queue of this.queues) await queue.open();
    const firstSteps = this.steps.map((step) => step(false));
    this.loops = this.steps.map(async (step, index) => {
      await firstSteps[index];
      await this.repeat(step);
    });
    await endsWithin(START_WAIT_MS, Promise.all(firstSteps));
    const earlyMs = this.startedAt - Date.now();
    if (this.steps.length && earlyMs > 0) await sleep(earlyMs + 1);
  }

  /** Sends a test message to each channel at once, and tells how that went. */
  test(): Promise<AlertChannelRow[]> {
    const attempts = this.queues.map(async ({ channel, status }) => {
      const problem = await channel.send(this.writer.test()).then(() => undefined, describe);
      return { ...status, problem };
    });
    return Promise.all(attempts);
  }

  /** Gives a message that is on its way time to be noted as sent. What waits is stored. */
  async stop(): Promise<void> {
    this.stopping.abort();
    await endsWithin(STOP_WAIT_MS, Promise.all(this.loops));
    for (const { channel } of this.queues) channel.close?.();
  }

  private async repeat(step: Step): Promise<void> {
    const { counts } = this.service;
    const { signal } = this.stopping;
    let last = { arrivals: NaN, startedAt: 0, restsUntil: 0, isOwed: true };
    while (!signal.aborted) {
      const startedAt = performance.now();
      const arrivals = counts.accepted + counts.uploads;
      const isDue =
        last.isOwed || arrivals !== last.arrivals || startedAt - last.startedAt > IDLE_LOOK_MS;
      const shouldLook = isDue && startedAt >= last.restsUntil;
      const isOwed = await step(shouldLook);
      const now = performance.now();
      const restsUntil = now + Math.min((now - startedAt) * REST_FACTOR, MAX_REST_MS);
      if (shouldLook) last = { arrivals, startedAt, restsUntil, isOwed };
      // Uneven, so that two collectors don't keep yielding to each other.
      await sleep(STEP_MS * (1 + Math.random()), undefined, { signal, ref: false }).catch(() => {});
    }
  }
}
