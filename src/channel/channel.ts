import { countDrops } from '../loggers/drops.js';
import { reportProblem } from '../loggers/report-problem.js';
import { type Spool, storageNameOf } from '../loggers/spool.js';
import { afterTask } from '../platform/after-task.js';
import { outsideZone } from '../platform/outside-zone.js';
import type { Batch, Host, OneWay, Progress } from '../protocol/messages.js';
import { createConnection } from './connection/connection.js';
import { waysFor } from './connection/ways.js';
import { type Channel, engineListenersOf, type Front } from './contract.js';
import { engineSettings } from './engine-settings.js';
import { readLeftBehind, removeLeftBehind } from './exit/left-behind.js';
import { resumeKeptReports } from './kept-reports/resume-kept-reports.js';
import type { LogHandle } from './log-handle.js';
import { createOtherTabs } from './other-tabs.js';
import { BatchQueue } from './outbox/batch-queue.js';
import { Outbox } from './outbox/outbox.js';
import { followPageEvents } from './page-events.js';
import { createPageShipping } from './page-shipping.js';

/** Makes the back, which joins the outbox to the engine, and takes over what the front has held. */
export function createChannel(spool: Spool, front: Front): Channel {
  const { early, rescue, keepalive } = front;
  const storageName = storageNameOf(spool);
  const listeners = engineListenersOf(spool);
  /** The configuration that the engine's settings were made from, unless a log has changed since. */
  let configuredFor: unknown;
  let isInMemory = false;

  const host: Host = async (message) => {
    for (const listener of listeners) listener(message);
    switch (message.type) {
      case 'alive':
      case 'heartbeat':
      case 'silence':
        return;
      case 'adopted':
        return removeLeftBehind(message.keys);
      case 'progress':
        return noteProgress(message);
      case 'failed':
        reportProblem(spool, 'the store failed', message.cause);
        queue.fail(message.through, message.cause);
        return outbox.offer();
      case 'problem':
        return reportProblem(spool, message.what, message.cause);
      default:
        return shipping.hear(message);
    }
  };

  function noteProgress({ committed, durable, status }: Progress): void {
    const isDatabaseBack = isInMemory && status.storage !== 'memory';
    isInMemory = status.storage === 'memory';
    channel.status = status;
    // A commit shows that a page which was leaving goes on.
    if (queue.commit(committed, durable) && durable === committed) outbox.onTaskEnd = undefined;
    outbox.offer();
    otherTabs.tell();
    if (isDatabaseBack) recover();
  }

  function handOverLeftBehind(engine: OneWay): void {
    engine.adopt(readLeftBehind(storageName));
  }

  function recover(): void {
    connection.tell(handOverLeftBehind);
  }

  function wake(delayMs: number): void {
    connection.tell((engine) => engine.wake(delayMs));
  }

  function pause(): number {
    connection.engine()?.pause();
    return outbox.waitingRecords();
  }

  function sendSettings(): void {
    const engine = connection.engine();
    if (!engine) return;
    configuredFor = spool.configuration;
    outsideZone(() => engine.configure(engineSettings(spool, front)));
  }

  function prepareEngine(): void {
    connection.watch();
    if (configuredFor !== spool.configuration) sendSettings();
  }

  function logChanged(log: LogHandle): void {
    configuredFor = null;
    afterTask(prepareEngine);
    if (log.closed) return;
    shipping.takeOrders(log, []);
    const target = { url: log.spec.ship?.url, headers: log.ship?.headers };
    connection.tell(() => resumeKeptReports(spool, target));
  }

  /** An engine's drop counts end with it, and so do records that only its memory had. */
  function carryOverDrops(): void {
    const { drops = {}, storage, unshipped } = channel.status ?? {};
    channel.status = undefined;
    for (const [reason, count] of Object.entries(drops)) {
      spool.drops[reason] = (spool.drops[reason] ?? 0) + count;
    }
    const hasOwnCopy = queue.awaitingDatabase().length > 0;
    if (storage === 'memory' && unshipped && !hasOwnCopy) countDrops(spool, 'restart', unshipped);
  }

  function greet(engine: OneWay): void {
    carryOverDrops();
    sendSettings();
    // What the last page left comes before this page's first record.
    handOverLeftBehind(engine);
  }

  function resume(): void {
    queue.resend();
    outbox.offer();
    for (const listener of listeners) listener({ type: 'started' });
  }

  function noteBatch(batch: Batch): void {
    prepareEngine();
    rescue.prepare();
    keepalive.remember(batch);
    for (const { log } of batch.parts) if (log.ship) otherTabs.wrote();
  }

  /**
   * Saves what is uncommitted, now and after each task that writes, since any may be the last.
   * Resolves when the keepalive request has its answer.
   */
  function leave(): Promise<unknown> {
    outbox.onTaskEnd = leave;
    front.followConsent();
    outbox.seal();
    queue.send(Infinity);
    const answered = shipping.sendNow();
    const saved = front.choice?.consent === 'none' ? [] : rescue.save(queue.batches());
    if (saved.length) connection.tell((engine) => engine.rescue(saved));
    otherTabs.leave();
    connection.engine()?.confirm();
    return answered;
  }

  const connection = createConnection(spool, {
    ways: () => waysFor(spool.configuration),
    host,
    greet,
    resume,
    hasBatches: () => queue.awaitsEngine(),
  });
  const queue = new BatchQueue(spool, early.writer, {
    engine: connection.engine,
    added: noteBatch,
    removed: rescue.forget,
  });
  const outbox = new Outbox(spool, queue);
  const shipping = createPageShipping(spool, front, connection);
  const otherTabs = createOtherTabs(storageName, { wake, recover });
  const channel: Channel = { outbox, queue, connection, logChanged, sendSettings, recover };

  early.seal();
  for (const contents of early.sealed.splice(0)) queue.add(contents);
  front.outbox = outbox;
  front.back = channel;
  front.logs.forEach(logChanged);
  spool.delivered = () => outbox.endCall();
  const { onStorage } = otherTabs;
  followPageEvents({ leave, pause, wake, recover, onStorage }, front.life.signal);
  // The page may have been hidden, and be on its way out, since before the back arrived.
  if (globalThis.document?.hidden) outbox.onTaskEnd = leave;
  return channel;
}
