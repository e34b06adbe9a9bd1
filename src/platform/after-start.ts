import { backgroundTimer } from './background-timer.js';
import { outsideZone } from './outside-zone.js';

/** A page that is never idle waits no longer than this. */
const LATEST_MS = 1000;
/** Safari has no idle callbacks. By then the app's first render is as a rule over. */
const WITHOUT_IDLE_MS = 100;

/** Runs `action` once the app has started: when the page is first idle. Elsewhere, in the next task. */
export function afterStart(action: () => void): void {
  if (typeof requestIdleCallback === 'function') {
    outsideZone(() => requestIdleCallback(() => action(), { timeout: LATEST_MS }));
  } else {
    backgroundTimer(action, globalThis.document ? WITHOUT_IDLE_MS : 0);
  }
}
