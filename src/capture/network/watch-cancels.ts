// Browsers report a request that a navigation cancels just like one that failed: some as the
// navigation starts, others when the page goes. So it is known by its time.
import { currentContext, withContext } from '../../loggers/context.js';
import { attempt } from '../../platform/attempt.js';
import { backgroundTimer, type Timer } from '../../platform/background-timer.js';
import { listen } from '../../platform/listen.js';
import { now } from '../../platform/now.js';
import type { Hooks } from '../install.js';

/** A navigation may come to nothing, as a download does, and no event says so. */
const CANCELS_WITHIN_MS = 1000;
/** How long the next page may take to answer. */
const HOLD_MS = 5000;
/** During a navigation, WebKit refuses a new request sooner than this. */
const REFUSED_WITHIN_MS = 30;

/** Call it at a request's end. It runs `log` in the context of the request's start. */
export type Settle = (hasFailed: boolean, log: (wasCancelled: boolean) => void) => void;

/** WebKit cancels as a navigation starts, and on iOS no `beforeunload` has announced that. */
const cancelsUnannounced = (): boolean =>
  /^Apple|iPhone|iPad/.test(navigator.vendor + navigator.userAgent) && !!globalThis.document;

/** Gives the function to call as a request starts. */
export function watchCancels({ spool, listen: listenUntilUndo }: Hooks): () => Settle {
  let leavingUntil = 0;
  let underWay = 0;
  /** Failures that wait to see whether the page goes. */
  const held: ((wasCancelled: boolean) => void)[] = [];
  let lastHeldTime = 0;
  let timer: Timer | undefined;

  function logHeld(): void {
    clearTimeout(timer);
    spool.beforeFlush?.delete(logHeld);
    for (const log of held.splice(0)) log(leavingUntil === Infinity);
  }

  function hold(log: (wasCancelled: boolean) => void): void {
    if (!held.length) timer = backgroundTimer(logHeld, HOLD_MS);
    held.push(log);
    lastHeldTime = now();
    spool.beforeFlush ??= new Set();
    spool.beforeFlush.add(logHeld);
  }

  function expectCancels(): void {
    leavingUntil = now() + CANCELS_WITHIN_MS;
    logHeld();
  }

  listenUntilUndo('pagehide', () => {
    leavingUntil = Infinity;
    logHeld();
  });
  // A page that is back from the cache only now hears of what was cancelled as it went.
  listenUntilUndo<PageTransitionEvent>('pageshow', ({ persisted }) => persisted && expectCancels());

  return () => {
    const context = currentContext(spool);
    const start = now();
    // Only for as long as it is needed, since such a listener can keep a page out of that cache.
    const stopListening = listen('beforeunload', expectCancels, { capture: true });
    underWay++;

    return (hasFailed, log) => {
      const time = now();
      function conclude(wasCancelled: boolean): void {
        underWay--;
        if (!underWay) stopListening();
        attempt(() => withContext(spool, { ...context, time }, () => log(wasCancelled)));
      }
      // The network worked after those failures, so no navigation had caused them.
      if (start >= lastHeldTime && time - start > REFUSED_WITHIN_MS) logHeld();
      const isLeaving = time < leavingUntil;
      if (hasFailed && !isLeaving && navigator.onLine && cancelsUnannounced()) hold(conclude);
      else conclude(hasFailed && isLeaving);
    };
  };
}
