// A page fetches the back and the engine with `import()`, which a service worker may not use.
import type { CreateEngine } from '../protocol/messages.js';
import type { CreateChannel } from './contract.js';
import { isServiceWorker } from './is-browser.js';

/** The code that `runInServiceWorker` has put into this bundle. */
export const bundled: { createChannel?: CreateChannel; createEngine?: CreateEngine } = {};

/** Why `import()` failed, in words that say what to do where that is known. */
export function explainLoadError(error: unknown): unknown {
  const advice = "a service worker must call runInServiceWorker() from 'logspool/service-worker'";
  return isServiceWorker() ? advice : error;
}
