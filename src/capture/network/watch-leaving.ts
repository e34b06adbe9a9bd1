import { now } from '../../platform/now.js';
import type { Hooks } from '../install.js';

/** A navigation may come to nothing, as a download does, and no event says so. */
const CANCELS_WITHIN_MS = 1000;

/**
 * Gives a test of whether the page is being left. Browsers report a request that they cancel then
 * just like one that failed: some as the navigation starts, others when the page goes.
 */
export function watchLeaving({ listen }: Hooks): () => boolean {
  let leavingUntil = 0;
  listen('beforeunload', () => {
    leavingUntil = now() + CANCELS_WITHIN_MS;
  });
  listen('pagehide', () => {
    leavingUntil = Infinity;
  });
  listen('pageshow', () => {
    // A page that is back from the cache only now hears of what was cancelled as it went.
    if (leavingUntil) leavingUntil = now() + CANCELS_WITHIN_MS;
  });
  return () => now() < leavingUntil;
}
