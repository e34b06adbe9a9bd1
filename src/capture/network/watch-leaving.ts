import { listen } from '../../platform/listen.js';
import { now } from '../../platform/now.js';
import type { Hooks } from '../install.js';

/** A navigation may come to nothing, as a download does, and no event says so. */
const CANCELS_WITHIN_MS = 1000;

/** Call it as a request starts. What it gives is called at the end: was the page being left? */
export type WatchLeaving = () => () => boolean;

/**
 * Browsers report a request that a navigation cancels just like one that failed: some as the
 * navigation starts, others when the page goes.
 */
export function watchLeaving(hooks: Hooks): WatchLeaving {
  let leavingUntil = 0;
  let underWay = 0;

  function expectCancels(): void {
    leavingUntil = now() + CANCELS_WITHIN_MS;
  }
  hooks.listen('pagehide', () => {
    leavingUntil = Infinity;
  });
  // A page that is back from the cache only now hears of what was cancelled as it went.
  hooks.listen<PageTransitionEvent>('pageshow', ({ persisted }) => persisted && expectCancels());

  // Only for as long as it is needed, since such a listener can keep a page out of that cache.
  return () => {
    underWay++;
    const stopListening = listen('beforeunload', expectCancels, { capture: true });
    return () => {
      underWay--;
      if (!underWay) stopListening();
      return now() < leavingUntil;
    };
  };
}
