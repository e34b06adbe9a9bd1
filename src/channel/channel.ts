import { countDrops } from '../loggers/drops.js';
import { type Spool, storageNameOf } from '../loggers/spool.js';
import { reportTrouble } from '../loggers/trouble.js';
import { afterTask } from '../platform/after-task.js';
import { outsideZone } from '../platform/outside-zone.js';
import type {
  Batch,
  EngineStatus,
  Host,
  LogSpec,
  LoneRecord,
  OneWay,
} from '../protocol/messages.js';
import type { Chunk } from '../record/chunk.js';
import { createConnection } from './connection/connection.js';
import { consentOf } from './consent-state.js';
import { type Channel, currentChannel, engineListenersOf, ownChannel } from './contract.js';
import { engineSettings } from './engine-settings.js';
import { createLastWords } from './exit/last-words.js';
import { readLeftBehind, removeLeftBehind } from './exit/left-behind.js';
import { createOtherTabs } from './other-tabs.js';
import { BatchQueue } from './outbox/batch-queue.js';
import { Outbox } from './outbox/outbox.js';
import { followPageEvents } from './page-events.js';
import { createPageShipping } from './page-shipping.js';

/** An engine's drop counts end with it, and so do the records of a memory store. */
function carryOverDrops(spool: Spool, { drops, storage, unshipped }: EngineStatus): void {
  for (const [reason, count] of Object.entries(drops)) {
    spool.drops[reason] = (spool.drops[reason] ?? 0) + count;
  }
  if (storage === 'memory' && unshipped) countDrops(spool, 'restart', unshipped);
}

/** Joins the outbox, the connection and the page's last words. */
function createChannel(spool: Spool): Channel {
  const storageName = storageNameOf(spool);
  const life = new AbortController();
  /** The configuration that the engine's settings were made from, unless a log has changed since. */
  let configuredFor: unknown;

  const host: Host = async (message) => {
    for (const listener of channel.listeners) listener(message);
    switch (message.type) {
      case 'alive':
      case 'heartbeat':
      case 'silence':
        return;
      case 'adopted':
        return removeLeftBehind(message.keys);
      case 'progress':
        return noteProgress(message.committed, message.status);
      case 'failed':
        reportTrouble(spool, 'the store failed', message.cause);
        queue.fail(message.through, message.cause);
        return outbox.offer();
      case 'trouble':
        return reportTrouble(spool, message.what, message.cause);
      default:
        return shipping.hear(message);
    }
  };

  function noteProgress(committed: number, status: EngineStatus): void {
    channel.status = status;
    // A commit shows that a page which was leaving goes on.
    if (queue.commit(committed)) outbox.onTaskEnd = undefined;
    outbox.offer();
    otherTabs.tell();
  }

  function handOverLeftBehind(engine: OneWay): void {
    engine.adopt(readLeftBehind(storageName));
  }

  async function recover(): Promise<void> {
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
    outsideZone(() => engine.configure(engineSettings(spool, shipping)));
  }

  function prepareEngine(): void {
    connection.watch();
    if (configuredFor !== spool.configuration) sendSettings();
  }

  function noteLogChange(): void {
    configuredFor = null;
    afterTask(prepareEngine);
  }

  function greet(engine: OneWay): void {
    if (channel.status) carryOverDrops(spool, channel.status);
    channel.status = undefined;
    sendSettings();
    // What the last page left comes before this page's first record.
    handOverLeftBehind(engine);
  }

  function resume(): void {
    queue.resend();
    outbox.offer();
    for (const listener of channel.listeners) listener({ type: 'started' });
  }

  function noteWritten(log: LogSpec, batch: number, content?: Chunk | LoneRecord): void {
    if (content) shipping.remember(log, batch, content);
    if (log.ship) otherTabs.wrote();
  }

  function noteBatch({ number, parts }: Batch): void {
    lastWords.prepare();
    for (const { log, chunk } of parts) noteWritten(log, number, chunk);
  }

  /**
   * Saves what is uncommitted, now and after each task that writes, since any may be the last.
   * Resolves when the parting request has its answer.
   */
  function leave(isCached: boolean): Promise<unknown> {
    outbox.onTaskEnd = () => leave(isCached);
    outbox.seal();
    queue.send(Infinity);
    const uncommitted = queue.batches();
    const parted = shipping.leave(isCached);
    if (consentOf(spool) !== 'none') lastWords.save(uncommitted);
    otherTabs.leave();
    connection.engine()?.confirm();
    return parted;
  }

  const connection = createConnection(spool, {
    host,
    greet,
    resume,
    hasBatches: () => !queue.isEmpty(),
  });
  const lastWords = createLastWords(connection, storageName);
  const queue = new BatchQueue(spool, {
    engine: connection.engine,
    growing: prepareEngine,
    added: noteBatch,
    committedLone: ({ number, record }) => noteWritten(record.log, number, record),
    removed: (batch) => lastWords.forget(batch),
  });
  const outbox = new Outbox(spool, queue);
  const shipping = createPageShipping(spool, {
    connection,
    signal: life.signal,
    sendSettings,
    seal() {
      outbox.seal();
      queue.unfoldLone();
    },
    roll: (log) => outbox.command(log, 'roll'),
  });
  const otherTabs = createOtherTabs(storageName, { wake, recover });
  followPageEvents({ leave, pause, wake, recover, onStorage: otherTabs.onStorage }, life.signal);
  spool.delivered = () => outbox.endCall();

  const channel: Channel = {
    outbox,
    connection,
    shipping,
    earlier: currentChannel(spool),
    listeners: engineListenersOf(spool),
    recover,
    forgetRecent() {
      queue.unfoldLone();
      shipping.forgetRecent();
    },
    open(log, time) {
      queue.unfoldLone();
      shipping.open(log);
      outbox.command(log, 'open', time);
      noteLogChange();
    },
    release(log) {
      queue.unfoldLone();
      shipping.closed(log);
      noteLogChange();
    },
    async close() {
      life.abort();
      lastWords.close();
      await Promise.all([connection.close(), channel.earlier?.close()]);
    },
  };
  return channel;
}

/** The instance's channel, made on first use. */
export function openChannel(spool: Spool): Channel {
  const channel = ownChannel(spool) ?? outsideZone(() => createChannel(spool));
  spool.channel = channel;
  return channel;
}
