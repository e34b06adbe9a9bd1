import { afterTask } from '../../platform/after-task.js';
import { outsideZone } from '../../platform/outside-zone.js';

const SECOND_MS = 1000;

/** Counts the seconds in which the page waits for the engine and hears nothing. */
export interface Watchdog {
  /** The page has begun to wait. */
  arm(): void;
  /** The count begins again. */
  reset(): void;
}

/** It has a timer only while `isWaiting()`, and calls `onSilence` with each second. */
export function createWatchdog(
  isWaiting: () => boolean,
  onSilence: (seconds: number) => void,
): Watchdog {
  let timer: ReturnType<typeof setInterval> | undefined;
  let silentSeconds = 0;
  let hasTickedInTask = false;

  function tick(): void {
    if (!isWaiting()) {
      clearInterval(timer);
      timer = undefined;
      silentSeconds = 0;
      return;
    }
    // Fake timers can tick many times in one task, in which no worker could answer.
    if (hasTickedInTask) return;
    hasTickedInTask = true;
    afterTask(() => {
      hasTickedInTask = false;
    });
    onSilence(++silentSeconds);
  }

  return {
    arm() {
      timer ??= outsideZone(() => setInterval(tick, SECOND_MS));
    },
    reset() {
      silentSeconds = 0;
    },
  };
}
