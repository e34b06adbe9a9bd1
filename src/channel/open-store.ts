import { reportProblem } from '../loggers/report-problem.js';
import { defaultSpool, type Spool, storageNameOf } from '../loggers/spool.js';
import { outsideZone } from '../platform/outside-zone.js';
import { within } from '../platform/within.js';
import type { Engine, Host, StoreAccess } from '../protocol/messages.js';
import { loadEngine } from './connection/load-engine.js';
import { request } from './connection/request.js';
import { type Front, frontOf } from './contract.js';
import { readLeftBehind, removeLeftBehind } from './exit/left-behind.js';
import { flushAppenders } from './flush.js';
import { isBrowser } from './is-browser.js';
import { LOAD_TIMEOUT_MS, loadError, withChannel } from './with-channel.js';

/** An app's own appender may never finish its flush. */
const APPENDER_TIMEOUT_MS = 1000;

/** The engines of instances that have no stored appender, and so no need of a worker either. */
const ownEngines = new WeakMap<Spool, Engine>();

async function openOwnEngine(spool: Spool): Promise<Engine> {
  const createEngine = await within(LOAD_TIMEOUT_MS, loadEngine()).catch((cause) => {
    throw loadError(cause);
  });
  const storageName = storageNameOf(spool);
  const host: Host = async (message) => {
    if (message.type === 'adopted') removeLeftBehind(message.keys);
    if (message.type === 'problem' && isBrowser()) {
      reportProblem(spool, message.what, message.cause);
    }
  };
  const engine = ownEngines.get(spool) ?? createEngine(host, storageName);
  ownEngines.set(spool, engine);
  if (isBrowser()) engine.adopt(readLeftBehind(storageName));
  return engine;
}

/** A failed commit has been reported, and is no reason to hide what is stored. */
async function commitAll(spool: Spool, front: Front): Promise<void> {
  await within(APPENDER_TIMEOUT_MS, Promise.allSettled(flushAppenders(spool))).catch(() => {});
  await withChannel(front, ({ outbox, recover }) => {
    recover();
    return outbox.flush().catch(() => {});
  });
}

function accessThrough(spool: Spool, front: Front): StoreAccess {
  function call<Result>(ask: (engine: Engine) => Promise<Result>): Promise<Result> {
    // The channel may be shut down while the caller still reads.
    const current = frontOf(spool);
    return outsideZone(() =>
      current
        ? withChannel(current, ({ connection }) => request(connection, ask))
        : openOwnEngine(spool).then(ask),
    );
  }
  // Deleted records may be neither sent nor saved from the page's own copies.
  const forgetRecent = (): void => front.keepalive.forget();
  const forgetAll = (): void => {
    forgetRecent();
    front.back?.queue.forgetAwaitingDatabase();
  };
  return {
    files: () => call((engine) => engine.files()),
    summaries: () => call((engine) => engine.summaries()),
    rows: (file, from, limit) => call((engine) => engine.rows(file, from, limit)),
    drops: () => call((engine) => engine.drops()),
    countEverStored: (session) => call((engine) => engine.countEverStored(session)),
    choose: (choice) => call((engine) => engine.choose(choice)),
    deleteFile: (name) => call((engine) => engine.deleteFile(name)).finally(forgetRecent),
    clear: () => call((engine) => engine.clear()).finally(forgetAll),
  };
}

/** The store, with what this page has logged and what closed pages left behind committed to it. */
export function openStore(spool: Spool = defaultSpool()): Promise<StoreAccess> {
  return outsideZone(async () => {
    const front = frontOf(spool);
    if (!front) return openOwnEngine(spool);
    await commitAll(spool, front);
    return accessThrough(spool, front);
  });
}
