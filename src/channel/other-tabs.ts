import { attempt } from '../platform/attempt.js';
import { stopwatch } from '../platform/stopwatch.js';
import { isBatchKey } from './exit/left-behind.js';

const SIGNAL_INTERVAL_MS = 3000;
/**
 * One signal stands for all that its tab writes until the next, which comes with the first
 * watermark after the interval. So the others look after that.
 */
const LOOK_DELAY_MS = 6000;
/**
 * A tab that saves its last words is still at work on them. Chromium evicts it from the
 * back/forward cache if another's transactions get in its way.
 */
const RECOVER_DELAY_MS = 500;

/** What a tab does when it hears from another. */
export interface OtherTabHooks {
  /** Has the engine look for something to ship after that delay. */
  wake(delayMs: number): void;
  recover(): void;
}

/** What a tab says to the others, and how it hears them. */
export interface OtherTabs {
  /** Says that there may be something to ship, should this tab not get to it. */
  wrote(): void;
  onStorage(event: StorageEvent): void;
}

/**
 * Tabs signal through `storage` events, which unlike a BroadcastChannel leave a page in the
 * back/forward cache, and unlike polling cost an idle page nothing.
 */
export function createOtherTabs(storageName: string, hooks: OtherTabHooks): OtherTabs {
  const openedKey = `${storageName}.opened`;
  const wroteKey = `${storageName}.wrote`;
  let nextKey = openedKey;
  let quietUntil = 0;
  let willRecover = false;

  function recoverSoon(): void {
    if (willRecover) return;
    willRecover = true;
    setTimeout(() => {
      willRecover = false;
      hooks.recover();
    }, RECOVER_DELAY_MS);
  }

  return {
    wrote() {
      if (stopwatch() < quietUntil) return;
      quietUntil = stopwatch() + SIGNAL_INTERVAL_MS;
      attempt(() => {
        localStorage.setItem(nextKey, '1');
        localStorage.removeItem(nextKey);
      });
      nextKey = wroteKey;
    },
    onStorage({ key, newValue }) {
      if (!newValue) return;
      // A new tab has missed our last signal.
      if (key === openedKey) quietUntil = 0;
      if (key === openedKey || key === wroteKey) hooks.wake(LOOK_DELAY_MS);
      if (key && isBatchKey(key, storageName)) recoverSoon();
    },
  };
}
