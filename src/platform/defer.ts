import { listen } from './listen.js';
import { outsideZone } from './outside-zone.js';

const LEAVING_EVENTS = ['visibilitychange', 'pagehide'];

/**
 * Runs `action` once: after the delay, or as soon as the page is hidden, since a timer may never
 * fire after that. Returns the way to cancel it.
 */
export function defer(action: () => void, delayMs: number): () => void {
  const stops = LEAVING_EVENTS.map((type) => listen(type, run, { capture: true }));
  const timer = outsideZone(() => setTimeout(run, delayMs));

  function cancel(): void {
    clearTimeout(timer);
    for (const stop of stops) stop();
  }

  function run(): void {
    cancel();
    action();
  }

  return cancel;
}
