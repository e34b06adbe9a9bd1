import { afterTask } from '../../platform/after-task.js';
import { outsideZone } from '../../platform/outside-zone.js';

const SECOND_MS = 1000;
/** A healthy engine speaks sooner than this while the page waits, so the timer seldom fires. */
const FIRST_CHECK_SECONDS = 3;

/** Counts the seconds in which the page waits for the engine and hears nothing. */
export interface Watchdog {
  /** The page has begun to wait. */
  arm(): void;
  /** The count begins again. */
  reset(): void;
}

/** It has a timer only while `isWaiting()`, and calls `onSilence` each second from the third on. */
export function createWatchdog(
  isWaiting: () => boolean,
  onSilence: (seconds: number) => void,
): Watchdog {
  let timer: ReturnType<typeof setTimeout> | undefined;
  let silentSeconds = 0;

  function arm(): void {
    if (timer !== undefined || !isWaiting()) return;
    const seconds = silentSeconds ? 1 : FIRST_CHECK_SECONDS;
    timer = outsideZone(() => setTimeout(() => check(seconds), seconds * SECOND_MS));
  }

  function check(seconds: number): void {
    timer = undefined;
    silentSeconds = isWaiting() ? silentSeconds + seconds : 0;
    if (silentSeconds) onSilence(silentSeconds);
    // Not at once: fake timers can fire many times in one task, in which no worker could answer.
    afterTask(arm);
  }

  function reset(): void {
    clearTimeout(timer);
    timer = undefined;
    silentSeconds = 0;
    afterTask(arm);
  }

  return { arm, reset };
}
