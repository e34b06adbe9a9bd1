import { now } from '../../platform/now.js';
import { outsideZone } from '../../platform/outside-zone.js';
import type { Hooks } from '../install.js';

/** A navigation may come to nothing, as a download does, and no event says so. */
const CANCELS_WITHIN_MS = 1000;

/** Call it as a request starts. What it gives is called at the end: was the page being left? */
export type WatchLeaving = () => () => boolean;

/**
 * Browsers report a request that a navigation cancels just like one that failed: some as the
 * navigation starts, others when the page goes.
 */
export function watchLeaving({ listen }: Hooks): WatchLeaving {
  let leavingUntil = 0;
  let underWay = 0;

  function expectCancels(): void {
    leavingUntil = now() + CANCELS_WITHIN_MS;
  }
  listen('pagehide', () => {
    leavingUntil = Infinity;
  });
  // A page that is back from the cache only now hears of what was cancelled as it went.
  listen<PageTransitionEvent>('pageshow', ({ persisted }) => persisted && expectCancels());

  // Only for as long as it is needed, since such a listener can keep a page out of that cache.
  return () => {
    underWay++;
    outsideZone(() => addEventListener('beforeunload', expectCancels, true));
    return () => {
      underWay--;
      if (!underWay) removeEventListener('beforeunload', expectCancels, true);
      return now() < leavingUntil;
    };
  };
}
