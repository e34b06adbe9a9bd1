import { reportProblem } from '../loggers/report-problem.js';
import { type Spool, storageNameOf } from '../loggers/spool.js';
import { afterStart } from '../platform/after-start.js';
import { afterTask } from '../platform/after-task.js';
import { attempt } from '../platform/attempt.js';
import { backgroundTimer, type Timer } from '../platform/background-timer.js';
import { listen } from '../platform/listen.js';
import { outsideZone } from '../platform/outside-zone.js';
import { choiceOf, consentKey } from './consent-state.js';
import type { Channel, CreateChannel, Front } from './contract.js';
import { KeepaliveSender } from './exit/keepalive-sender.js';
import { createRescue } from './exit/rescue.js';
import { explainLoadError } from './is-browser.js';
import { headersNow, type LogHandle } from './log-handle.js';
import { EarlyOutbox } from './outbox/early-outbox.js';

/** A back that takes longer than this is late, and from then on the front saves each task's records. */
const LATE_MS = 500;
const RETRY_MS = 5000;

let bundledBack: CreateChannel | undefined;

/** For a bundle that holds the back's code, because it runs where `import()` is not allowed. */
export function useBundledBack(createChannel: CreateChannel): void {
  bundledBack = createChannel;
}

/** Holds the first records, fetches the back, and saves and sends them if it doesn't come in time. */
export function createFront(spool: Spool): Front {
  const logs = new Map<string, LogHandle>();
  const life = new AbortController();
  const early = new EarlyOutbox(spool, noteWrite);
  const rescue = createRescue(storageNameOf(spool));
  const keepalive = new KeepaliveSender();
  let loading: Promise<Channel> | undefined;
  let timer: Timer | undefined;
  let hasBegunLoading = false;
  /** The choice is first read after the app has started, which localStorage would hold up. */
  let hasReadChoice = false;
  let isLate = false;
  let isLeaving = false;
  let mustSend = false;
  let awaitsTaskEnd = false;

  // Capturing, so that the app cannot stop the event on its way.
  const on = <Kind extends Event>(type: string, listener: (event: Kind) => void): unknown =>
    listen(type, listener, { capture: true, signal: life.signal });

  function noteWrite(isUrgent: boolean): void {
    mustSend ||= isUrgent;
    if (awaitsTaskEnd || !(isUrgent || isLate || isLeaving)) return;
    awaitsTaskEnd = true;
    afterTask(() => {
      awaitsTaskEnd = false;
      // A failed fetch may itself be logged as an error, so only the timer tries again.
      if (!hasBegunLoading) loadNow();
      if (isLate || isLeaving) actWithoutBack();
    });
  }

  /** Saves the records, and sends them if they can't wait. */
  function actWithoutBack(): void {
    // A worker has no localStorage, and so doesn't know what the user allows.
    if (front.back || !globalThis.document) return;
    followConsent();
    const batches = early.batches();
    if (front.choice?.consent !== 'none') rescue.save(batches);
    for (const batch of batches) keepalive.remember(batch);
    if (mustSend || isLeaving) void keepalive.send(front.shippableLogs());
    mustSend = false;
  }

  function noteLate(): void {
    isLate = true;
    // A function that answers later gets its time, before the page may have to send.
    for (const log of front.shippableLogs()) attempt(() => headersNow(log));
    actWithoutBack();
  }

  function followLeaving({ type }: Event): void {
    isLeaving = type === 'pagehide' || document.hidden;
    if (isLeaving) actWithoutBack();
  }

  function beginLoading(): void {
    hasBegunLoading = true;
    followConsent();
    on('pageshow', followConsent);
    on<StorageEvent>('storage', ({ key }) => key === consentKey(spool) && followConsent());
    on('online', loadNow);
    timer = backgroundTimer(noteLate, LATE_MS);
  }

  async function fetchBack(): Promise<Channel> {
    // A service worker's script may call `runInServiceWorker` after `configure`.
    await undefined;
    if (!hasBegunLoading) beginLoading();
    try {
      const create = bundledBack ?? (await import('./channel.js')).createChannel;
      clearTimeout(timer);
      return outsideZone(() => create(spool, front));
    } catch (error) {
      const cause = explainLoadError(error);
      reportProblem(spool, 'the store could not be loaded', cause);
      loading = undefined;
      mustSend = true;
      noteLate();
      clearTimeout(timer);
      timer = backgroundTimer(loadNow, RETRY_MS);
      throw cause;
    }
  }

  function loadNow(): void {
    outsideZone(() => front.load().catch(() => {}));
  }

  /** Every batch says under what choice it was logged, however early or late it reaches the store. */
  function markConsent(log: LogHandle): void {
    const { choice } = front;
    // Until the first reading no batch has left the page, so those that wait are marked too.
    const spec = hasReadChoice ? { ...log.spec } : log.spec;
    const consent = choice?.consent === 'ship' ? undefined : choice?.consent;
    log.spec = Object.assign(spec, { choice, consent });
  }

  function followConsent(): void {
    const latest = choiceOf(spool);
    if (latest && latest.time !== front.choice?.time) {
      const { consent } = latest;
      if (hasReadChoice) front.outbox.seal();
      if (consent !== 'ship') {
        keepalive.forget();
        // The store may learn of this choice only after a later one.
        for (const { log } of early.sealed.flatMap(({ parts }) => parts)) {
          if (log.consent !== 'none') log.consent = consent;
        }
      }
      front.choice = latest;
      logs.forEach(markConsent);
      front.back?.sendSettings();
    }
    hasReadChoice = true;
  }

  const front: Front = {
    outbox: early,
    early,
    logs,
    rescue,
    keepalive,
    life,
    load() {
      loading ??= fetchBack();
      return loading;
    },
    open(log) {
      // An open log takes over the closed ones that go to the same URL.
      for (const [name, { closed, spec }] of logs) {
        if (closed && (!spec.ship || spec.ship.url === log.spec.ship?.url)) logs.delete(name);
      }
      log.closed = false;
      if (front.choice) markConsent(log);
      logs.set(log.spec.rules.file, log);
      front.outbox.command(log, 'open');
      front.back?.logChanged(log);
    },
    close(log) {
      followConsent();
      log.closed = true;
      front.back?.logChanged(log);
    },
    followConsent,
    shippableLogs: () => [...logs.values()].filter(({ spec }) => !spec.consent),
  };

  spool.onAppendersChanged = () => {
    for (const [name, { closed }] of logs) if (closed) logs.delete(name);
    front.back?.sendSettings();
  };
  on('pagehide', followLeaving);
  on('visibilitychange', followLeaving);
  afterStart(() => hasBegunLoading || loadNow());
  return front;
}
