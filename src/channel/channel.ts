import { countDrops } from '../loggers/drops.js';
import { redactorOf, type Spool } from '../loggers/spool.js';
import { reportTrouble } from '../loggers/trouble.js';
import { currentVisit } from '../loggers/visit.js';
import { toBytes } from '../options/check.js';
import type { Batch, Engine, EngineStatus, Host } from '../protocol/messages.js';
import { COLUMNS_PER_ENTRY } from '../record/chunk.js';
import { serialise } from '../values/serialise.js';
import { createConnection } from './connection/connection.js';
import { type Channel, currentChannel, type LogHandle } from './contract.js';
import { createLastWords } from './exit/last-words.js';
import { recoverLeftBehind } from './exit/left-behind.js';
import { createPartingRequest } from './exit/parting-request.js';
import { createOtherTabs, LOOK_DELAY_MS } from './other-tabs.js';
import { createOutbox } from './outbox.js';

const DAY_MS = 86_400_000;
/** A page that still runs this long after it was hidden is in the background, and not closing. */
const HIDDEN_SHIP_DELAY_MS = 300;
const FREEZE_GRACE_MS = 20;

function createChannel(spool: Spool): Channel {
  const logs = new Map<string, LogHandle>();
  const listeners = new AbortController();
  const parting = createPartingRequest();
  /** The settings that the engine has were made from this configuration and these logs. */
  let configuredFor: unknown;
  let hasRecovered = false;
  /** The page may end with any task, until an acknowledgement shows that it goes on. */
  let leaving = false;

  const host: Host = async (message) => {
    if (message.type === 'status') return noteStatus(message.status);
    if (message.type === 'trouble') return reportTrouble(spool, message.what, message.cause);
    if (message.type === 'shipped') return parting.shipped(message.log, message.batch);
    const log = logs.get(message.log);
    const { headers, orders } = log?.ship ?? {};
    if (message.type === 'headers') {
      // A request that is still under way to an earlier URL must not get this one's token.
      if (log?.spec.ship?.url !== message.url) return;
      const given =
        typeof headers === 'function' ? await headers({ refresh: message.refresh }) : headers;
      return (log.lastHeaders = Object.fromEntries(new Headers(given)));
    }
    if (orders)
      (await import('./orders.js')).obey(spool, message.orders, () => outbox.command(log!, 'roll'));
  };

  function sendSettings(engine: Engine): Promise<void> {
    const { storage, app } = spool.configuration ?? {};
    return engine.configure({
      maxBytes: toBytes('', storage?.maxSize ?? '50MB'),
      maxAgeMs: (storage?.maxAgeDays ?? 30) * DAY_MS,
      logs: [...logs.values()].map(({ spec }) => spec),
      session: currentVisit(spool).session,
      app: app && JSON.parse(serialise(app, redactorOf(spool)).json),
    });
  }

  /** An engine's counts die with it, and so does a memory store. */
  function greet(engine: Engine): void {
    const { drops } = spool;
    const { drops: earlier = {}, storage, unshipped } = channel.status ?? {};
    channel.status = undefined;
    for (const [reason, count] of Object.entries(earlier))
      drops[reason] = (drops[reason] ?? 0) + count;
    if (storage === 'memory' && unshipped) countDrops(spool, 'restart', unshipped);
    void sendSettings(engine);
  }

  function noteStatus(status: EngineStatus): void {
    channel.status = status;
  }

  function tell(request: (engine: Engine) => Promise<EngineStatus | void>): Promise<void> {
    return connection.call(request).then(
      (status) => status && noteStatus(status),
      (error) => reportTrouble(spool, 'the store failed', error),
    );
  }

  const recover = (): Promise<void> => tell(recoverLeftBehind);
  const wake = (delayMs: number): void => void tell((engine) => engine.wake(delayMs));

  async function commit(batch: Batch): Promise<void> {
    const { configuration, drops } = spool;
    if (configuredFor !== (configuredFor = configuration)) void tell(sendSettings);
    // What the last page left comes before this page's first record.
    if (!hasRecovered) void recover();
    hasRecovered = true;
    const committed = connection.call((engine) => engine.append(batch));
    parting.remember(batch);
    lastWords.prepare();
    if (batch.parts.some(({ log }) => log.ship)) otherTabs.wrote();
    try {
      noteStatus(await committed);
    } catch (error) {
      // Counted with no notice, which would only fail in the same way.
      for (const { chunk } of batch.parts)
        drops.failed = (drops.failed ?? 0) + (chunk?.columns.length ?? 0) / COLUMNS_PER_ENTRY;
      reportTrouble(spool, 'the store failed', error);
      throw error;
    } finally {
      leaving = false;
      lastWords.forget(batch);
    }
  }

  function leave(): void {
    leaving = true;
    const uncommitted = outbox.sendAll();
    parting.send(logs.values());
    lastWords.save(uncommitted);
  }

  const connection = createConnection(host, greet);
  const lastWords = createLastWords(connection);
  const outbox = createOutbox(commit, () => leaving && leave());
  const otherTabs = createOtherTabs(() => wake(LOOK_DELAY_MS), recover);

  // Capturing, since `freeze` doesn't bubble to the window. Never `unload`, which costs the cache.
  const listen = (type: string, listener: (event: never) => void): void =>
    addEventListener(type, listener as EventListener, { capture: true, signal: listeners.signal });
  listen('pagehide', leave);
  listen('freeze', () => {
    void tell((engine) => engine.pause());
    // Chromium stops a worker in the middle of a statement, so a busy one is given time to hear.
    // The count ends the wait under fake timers.
    const until = outbox.waitingRecords() && performance.now() + FREEZE_GRACE_MS;
    leave();
    for (let spins = 1e6; spins-- && performance.now() < until;);
  });
  listen('visibilitychange', () => {
    if (!document.hidden) return;
    leave();
    wake(HIDDEN_SHIP_DELAY_MS);
  });
  listen('online', () => wake(0));
  listen('pageshow', ({ persisted }: PageTransitionEvent) => persisted && recover());
  listen('storage', otherTabs.onStorage);

  const channel: Channel = {
    outbox,
    connection,
    recover,
    forgetRecent: () => parting.send([]),
    open(log) {
      // A closed log stays to be shipped, until an open one for the same URL takes that over.
      for (const [name, { closed, spec }] of logs) {
        if (closed && (!spec.ship || spec.ship.url === log.spec.ship?.url)) logs.delete(name);
      }
      log.closed = false;
      logs.set(log.spec.rules.file, log);
      configuredFor = undefined;
      outbox.command(log, 'open');
    },
    async close() {
      listeners.abort();
      lastWords.close();
      await connection.close();
    },
  };
  return channel;
}

/** The page's channel, made on first use. */
export function openChannel(spool: Spool): Channel {
  return currentChannel(spool) ?? (spool.channel = createChannel(spool));
}
