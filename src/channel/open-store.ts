import { defaultSpool, type Spool, storageNameOf } from '../loggers/spool.js';
import { reportTrouble } from '../loggers/trouble.js';
import { outsideZone } from '../platform/outside-zone.js';
import type { Engine, Host, StoreAccess } from '../protocol/messages.js';
import { loadEngine } from './connection/load-engine.js';
import { request } from './connection/request.js';
import { currentChannel, type SharedChannel } from './contract.js';
import { readLeftBehind, removeLeftBehind } from './exit/left-behind.js';
import { flushSpool } from './flush.js';
import { isBrowser } from './is-browser.js';
import { unlessNoEngine } from './unless-no-engine.js';

/** An app's own appender may never finish its flush. */
const APPENDER_PATIENCE_MS = 1000;
const LOAD_PATIENCE_MS = 18_000;

/** The engines of instances that have no stored appender, and so no need of a worker either. */
const ownEngines = new WeakMap<Spool, Engine>();

/** What `work` gives, or undefined if it takes longer than that. */
function within<Result>(ms: number, work: Promise<Result>): Promise<Result | undefined> {
  return new Promise((resolve, reject) => {
    const timer = setTimeout(resolve, ms);
    void work.then(resolve, reject).finally(() => clearTimeout(timer));
  });
}

async function openOwnEngine(spool: Spool): Promise<Engine> {
  const createEngine = await within(LOAD_PATIENCE_MS, loadEngine());
  if (!createEngine) throw new Error('logspool: the store could not be loaded: no answer');
  const storageName = storageNameOf(spool);
  const host: Host = async (message) => {
    if (message.type === 'adopted') removeLeftBehind(message.keys);
    if (message.type === 'trouble' && isBrowser()) {
      reportTrouble(spool, message.what, message.cause);
    }
  };
  const engine = ownEngines.get(spool) ?? createEngine(host, storageName);
  ownEngines.set(spool, engine);
  if (isBrowser()) engine.adopt(readLeftBehind(storageName));
  return engine;
}

/** A failed commit has been reported, and is no reason to hide what is stored. */
async function commitAll(spool: Spool, channel: SharedChannel): Promise<void> {
  const committed = Promise.allSettled([
    within(APPENDER_PATIENCE_MS, flushSpool(spool)),
    channel.outbox.flush(),
    channel.recover(),
  ]);
  await unlessNoEngine(channel, committed);
}

function accessThrough(spool: Spool, channel: SharedChannel): StoreAccess {
  function call<Result>(ask: (engine: Engine) => Promise<Result>): Promise<Result> {
    // The channel may be shut down while the caller still reads.
    const current = currentChannel(spool);
    return outsideZone(() => {
      const answer = current ? request(current.connection, ask) : openOwnEngine(spool).then(ask);
      return unlessNoEngine(current, answer);
    });
  }
  return {
    files: () => call((engine) => engine.files()),
    summaries: () => call((engine) => engine.summaries()),
    rows: (file, from, limit) => call((engine) => engine.rows(file, from, limit)),
    drops: () => call((engine) => engine.drops()),
    countEverStored: (session) => call((engine) => engine.countEverStored(session)),
    choose: (choice) => call((engine) => engine.choose(choice)),
    deleteFile: (name) => call((engine) => engine.deleteFile(name)).finally(channel.forgetRecent),
    clear: () => call((engine) => engine.clear()).finally(channel.forgetRecent),
  };
}

/** The store, with what this page has logged and what closed pages left behind committed to it. */
export function openStore(spool: Spool = defaultSpool()): Promise<StoreAccess> {
  return outsideZone(async () => {
    const channel = currentChannel(spool);
    if (!channel) return openOwnEngine(spool);
    await commitAll(spool, channel);
    return accessThrough(spool, channel);
  });
}
