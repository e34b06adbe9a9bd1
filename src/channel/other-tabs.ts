import { attempt } from '../platform/attempt.js';
import { BATCH_KEY_PREFIX } from './exit/left-behind.js';

const WROTE_KEY = 'logspool.wrote';
const OPENED_KEY = 'logspool.opened';
const SIGNAL_INTERVAL_MS = 3000;
/** One signal stands for all that its tab writes until the next, so the others look after that. */
export const LOOK_DELAY_MS = 4000;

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
export function createOtherTabs(onWrote: () => void, onLeftBehind: () => void): OtherTabs {
  let key = OPENED_KEY;
  let quietUntil = 0;
  return {
    wrote() {
      if (performance.now() < quietUntil) return;
      quietUntil = performance.now() + SIGNAL_INTERVAL_MS;
      attempt(() => {
        localStorage.setItem(key, '1');
        localStorage.removeItem(key);
      });
      key = WROTE_KEY;
    },
    onStorage({ key, newValue }) {
      if (!newValue) return;
      // A new tab has missed our last signal.
      if (key === OPENED_KEY) quietUntil = 0;
      if (key === OPENED_KEY || key === WROTE_KEY) onWrote();
      if (key?.startsWith(BATCH_KEY_PREFIX)) onLeftBehind();
    },
  };
}
