/** The latest time that has a four-digit year, and so an ISO text that every reader takes. */
const MAX_TIME_MS = 253_402_300_799_999;

const isTime = (time: number): boolean => time >= 0 && time <= MAX_TIME_MS;

/**
 * Milliseconds since 1970. It follows the page's `Date.now`, so that an app's fake timers work, but
 * not blindly: old libraries replace it with one that gives a `Date`, or worse.
 */
export function now(): number {
  try {
    const time = Math.floor(Date.now());
    if (isTime(time)) return time;
  } catch {
    // The other clock serves.
  }
  return Math.floor(performance.timeOrigin + performance.now());
}
