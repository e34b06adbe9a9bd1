import type { CreateEngine } from '../../protocol/messages.js';
import { bundled, explainLoadError } from '../lazy-code.js';

/** Loads the engine's code into this thread. */
export async function loadEngine(): Promise<CreateEngine> {
  // A service worker's script may call `runInServiceWorker` after this.
  await undefined;
  try {
    // A copy, so that what it shares with the page's code doesn't count in the page's first bytes.
    return bundled.createEngine ?? (await import('../../worker/engine.js?copy')).createEngine;
  } catch (error) {
    throw explainLoadError(error);
  }
}
