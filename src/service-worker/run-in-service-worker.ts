import { createChannel } from '../channel/channel.js';
import { useBundledEngine } from '../channel/connection/load-engine.js';
import { flushSpool } from '../channel/flush.js';
import { useBundledBack } from '../channel/front.js';
import { isServiceWorker } from '../channel/is-browser.js';
import { type Spool, spoolOf } from '../loggers/spool.js';
import { checkKeys } from '../options/check.js';
import { createEngine } from '../worker/engine.js';
import { sleep } from '../worker/timers.js';
import { type ServiceWorkerOptions, wakeUpTagOf } from './wake-up.js';

/** A closing tab is still saving and sending its last records when it calls. */
const TAB_GRACE_MS = 1000;

/** A `sync` or a `message` event. */
interface WakeUp extends Event {
  tag?: string;
  data?: { type?: string };
  waitUntil(work: Promise<unknown>): void;
}

async function shipBacklog(spool: Spool): Promise<void> {
  await sleep(TAB_GRACE_MS);
  await flushSpool(spool, { ship: true });
}

/**
 * Lets a service worker, or an extension's background, store, ship and read records, for which it
 * can't fetch the code as a page does. It also ships what closed tabs left. Call it at the top level of the script, beside
 * `configure`. Anywhere else it does nothing.
 */
export function runInServiceWorker(options: ServiceWorkerOptions = {}): void {
  checkKeys('runInServiceWorker', options, 'logspool');
  if (!isServiceWorker()) return;
  const spool = spoolOf(options.logspool);
  useBundledBack(createChannel);
  useBundledEngine(createEngine);

  addEventListener('sync', (event) => {
    const sync = event as WakeUp;
    // A rejection has the browser try again later.
    if (sync.tag === wakeUpTagOf(spool)) sync.waitUntil(shipBacklog(spool));
  });
  addEventListener('message', (event: Event) => {
    const message = event as WakeUp;
    if (message.data?.type !== wakeUpTagOf(spool)) return;
    message.stopImmediatePropagation();
    // The failure has been reported, and the engine tries again for as long as it lives.
    message.waitUntil(shipBacklog(spool).catch(() => {}));
  });
}
