import type { HealthMessage, Heartbeat, WatchedPage } from '../../protocol/health.js';

/** The page is asked this many times within the threshold, and at least once a second. */
const QUESTIONS_PER_THRESHOLD = 3;
const MAX_INTERVAL_MS = 1000;
/** While it waits for an answer, the worker looks at its clock this often. */
const STEP_MS = 100;
/** A step that takes this long shows that the worker stood still too, as when a laptop sleeps. */
const ASLEEP_MS = 1000;

/** What the watch needs from the engine around it. */
export interface HangHooks {
  tell(message: HealthMessage): unknown;
  /** Writes and ships the record of a hang that still lasts. */
  record(page: WatchedPage, durationMs: number): void;
  /** Notes beside that mark whether its page hangs. */
  flag(markId: string, hangs: boolean): void;
}

const intervalOf = ({ thresholdMs }: WatchedPage): number =>
  Math.min(thresholdMs / QUESTIONS_PER_THRESHOLD, MAX_INTERVAL_MS);

/**
 * Gives the function that takes the page's heartbeats. The worker asks and the page answers, since
 * a browser may slow down a page's timers, but not its messages.
 */
export function createHangWatch(hooks: HangHooks): (heartbeat: Heartbeat) => void {
  let page: WatchedPage | undefined;
  let timer: ReturnType<typeof setTimeout> | undefined;
  /** How long the question has been open. */
  let silentMs = 0;
  let isLogged = false;

  function waitForAnswer(watched: WatchedPage): void {
    const since = performance.now();
    timer = setTimeout(() => {
      const stepMs = performance.now() - since;
      if (stepMs < ASLEEP_MS) silentMs += stepMs;
      if (!isLogged && silentMs >= watched.thresholdMs) {
        isLogged = true;
        hooks.record(watched, Math.round(silentMs));
        if (watched.markId) hooks.flag(watched.markId, true);
      }
      waitForAnswer(watched);
    }, STEP_MS);
  }

  function endSilence(watched: WatchedPage): void {
    // It began at some time between the last answer and the question.
    const unseenMs = intervalOf(watched) + STEP_MS;
    if (silentMs && silentMs + unseenMs >= watched.thresholdMs) {
      hooks.tell({ type: 'silence', durationMs: Math.round(silentMs + unseenMs / 2), isLogged });
    }
    if (isLogged && watched.markId) hooks.flag(watched.markId, false);
    silentMs = 0;
    isLogged = false;
  }

  function askLater(watched: WatchedPage): void {
    timer = setTimeout(() => {
      hooks.tell({ type: 'heartbeat' });
      waitForAnswer(watched);
    }, intervalOf(watched));
  }

  return (heartbeat) => {
    clearTimeout(timer);
    if (page) endSilence(page);
    if (heartbeat !== true) page = heartbeat || undefined;
    if (page) askLater(page);
  };
}
