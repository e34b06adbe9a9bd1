import { outsideZone } from './outside-zone.js';

/** Runs `action` when the running script has ended. Fake timers may replace `queueMicrotask`. */
export function afterTask(action: () => void): void {
  outsideZone(() => void Promise.resolve().then(action));
}
