import { outsideZone } from './outside-zone.js';

const LEAVING_EVENTS = ['visibilitychange', 'pagehide'];

/**
 * Runs `action` once: after the delay, or as soon as the page is hidden, since a timer may never
 * fire after that. Returns the way to cancel it.
 */
export function defer(action: () => void, delayMs: number): () => void {
  const timer = outsideZone(() => {
    for (const type of LEAVING_EVENTS) globalThis.addEventListener?.(type, run, true);
    return setTimeout(run, delayMs);
  });

  function cancel(): void {
    clearTimeout(timer);
    for (const type of LEAVING_EVENTS) globalThis.removeEventListener?.(type, run, true);
  }

  function run(): void {
    cancel();
    action();
  }

  return cancel;
}
