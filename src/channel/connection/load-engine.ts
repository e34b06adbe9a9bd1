import type { CreateEngine } from '../../protocol/messages.js';
import { explainLoadError } from '../is-browser.js';

let bundledEngine: CreateEngine | undefined;

/** For a bundle that holds the engine's code, because it runs where `import()` is not allowed. */
export function useBundledEngine(createEngine: CreateEngine): void {
  bundledEngine = createEngine;
}

/** Loads the engine's code into this thread. */
export async function loadEngine(): Promise<CreateEngine> {
  // A service worker's script may call `runInServiceWorker` after this.
  await undefined;
  try {
    // A copy, so that what it shares with the page's code doesn't count in the page's first bytes.
    return bundledEngine ?? (await import('../../worker/engine.js?copy')).createEngine;
  } catch (error) {
    throw explainLoadError(error);
  }
}
