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
 * A tab that saves its uncommitted batches is still at work on them. Chromium evicts it from the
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
  /** Notes that there is something to ship, which another tab must do if this one can't. */
  wrote(): void;
  /** Says so, unless this tab is known to be alone. A signal costs as much as several records. */
  tell(): void;
  /** Says so in any case, since the page may end now. */
  leave(): void;
  onStorage(event: StorageEvent): void;
}

/**
 * Tabs signal through `storage` events, which unlike a BroadcastChannel leave a page in the
 * back/forward cache, and unlike polling cost an idle page nothing.
 */
export function createOtherTabs(storageName: string, hooks: OtherTabHooks): OtherTabs {
  const openedKey = `${storageName}.opened`;
  const wroteKey = `${storageName}.wrote`;
  let hasNews = false;
  let hasAnnouncedItself = false;
  let mayHaveOtherTabs = false;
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

  function signal(key: string): void {
    quietUntil = stopwatch() + SIGNAL_INTERVAL_MS;
    attempt(() => {
      localStorage.setItem(key, '1');
      localStorage.removeItem(key);
    });
  }

  function tell(): void {
    const isAlone = hasAnnouncedItself && !mayHaveOtherTabs;
    if (isAlone || !hasNews) return;
    hasNews = false;
    if (stopwatch() < quietUntil) return;
    signal(hasAnnouncedItself ? wroteKey : openedKey);
    hasAnnouncedItself = true;
  }

  return {
    wrote() {
      hasNews = true;
    },
    tell,
    leave() {
      // A frozen page hears no signals, so other tabs may have opened unnoticed.
      mayHaveOtherTabs = true;
      tell();
    },
    onStorage({ key, newValue }) {
      if (!newValue) return;
      // A new tab has missed our last signal, and doesn't know of this one.
      if (key === openedKey) signal(wroteKey);
      if (key === openedKey || key === wroteKey) {
        mayHaveOtherTabs = true;
        hooks.wake(LOOK_DELAY_MS);
      }
      if (key && isBatchKey(key, storageName)) recoverSoon();
    },
  };
}
