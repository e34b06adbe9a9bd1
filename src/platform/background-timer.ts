import { outsideZone } from './outside-zone.js';

/** A timer with a longer delay fires at once. */
export const MAX_TIMER_MS = 2 ** 31 - 1;

export type Timer = ReturnType<typeof setTimeout>;

/** A timeout that keeps neither an Angular app unstable nor a Node process alive. */
export function backgroundTimer(action: () => void, delayMs: number): Timer {
  const timer = outsideZone(() => setTimeout(action, Math.min(delayMs, MAX_TIMER_MS)));
  // A page's wrapper of `setTimeout` may give nothing back.
  (timer as { unref?(): void } | undefined)?.unref?.();
  return timer;
}
