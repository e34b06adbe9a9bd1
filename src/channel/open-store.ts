import { defaultSpool, type Spool } from '../loggers/spool.js';
import { reportTrouble } from '../loggers/trouble.js';
import type { Engine, StoreAccess } from '../protocol/messages.js';
import { currentChannel } from './contract.js';
import { recoverLeftBehind } from './exit/left-behind.js';
import { flushSpool } from './flush.js';
import { isBrowser } from './is-browser.js';
import { unlessNoEngine } from './unless-no-engine.js';

const APPENDER_PATIENCE_MS = 1000;

let ownEngine: Engine | undefined;

/** For a page with no stored appender, which has no need of a worker either. */
async function openOwnEngine(): Promise<Engine> {
  const { createEngine } = await import('../worker/engine.js');
  ownEngine ??= createEngine(async (message) => {
    if (message.type === 'trouble' && isBrowser())
      reportTrouble(defaultSpool(), message.what, message.cause);
  });
  if (isBrowser())
    await recoverLeftBehind(ownEngine).catch((error) =>
      reportTrouble(defaultSpool(), 'the store failed', error),
    );
  return ownEngine;
}

/** The store, with what this page has logged and what closed pages left behind committed to it. */
export async function openStore(spool: Spool = defaultSpool()): Promise<StoreAccess> {
  const channel = currentChannel(spool);
  if (!channel) return openOwnEngine();
  // An app's own appender may never finish its flush.
  let timer: ReturnType<typeof setTimeout> | undefined;
  const patience = new Promise((resolve) => (timer = setTimeout(resolve, APPENDER_PATIENCE_MS)));
  // A failed commit has been reported, and is no reason to hide what is stored.
  const committed = Promise.allSettled([
    Promise.race([flushSpool(spool), patience]),
    channel.outbox.flush(),
    channel.recover(),
  ]);
  await unlessNoEngine(channel, committed).finally(() => clearTimeout(timer));
  // The channel may be shut down while the caller still reads.
  const call = async <Result>(request: (engine: Engine) => Promise<Result>): Promise<Result> => {
    const current = currentChannel(spool);
    return unlessNoEngine(
      current,
      current?.connection.call(request) ?? request(await openOwnEngine()),
    );
  };
  return {
    files: () => call((engine) => engine.files()),
    summaries: () => call((engine) => engine.summaries()),
    rows: (file, from, limit) => call((engine) => engine.rows(file, from, limit)),
    drops: () => call((engine) => engine.drops()),
    deleteFile: (name) => call((engine) => engine.deleteFile(name)).finally(channel.forgetRecent),
    clear: () => call((engine) => engine.clear()).finally(channel.forgetRecent),
  };
}
