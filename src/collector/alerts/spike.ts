// A spike is a kind that happens far more often now than in its own past.
import type { KindRow } from '../search/archive.js';

/** "Now" is the last ten minutes, by the records' own times, so a late backlog is no spike. */
export const SPIKE_WINDOW_MS = 600_000;
/** "Its past" is the day before that, which takes in the busy hours and the quiet ones. */
export const SPIKE_HISTORY_MS = 86_400_000;

const MIN_COUNT = 20;
/** One page in a loop is no spike. */
const MIN_SESSIONS = 3;
const FACTOR = 10;

/** Whether a kind, counted within the window, is frequent enough and has a past to compare with. */
export const couldSpike = (
  { count, sessions, first }: Pick<KindRow, 'count' | 'sessions' | 'first'>,
  now: number,
): boolean =>
  count >= MIN_COUNT && sessions >= MIN_SESSIONS && Date.parse(first) <= now - 2 * SPIKE_WINDOW_MS;

/** The mean count in one window, of a kind that happened `count` times in `spanMs`. */
export const usualCount = (count: number, spanMs: number): number =>
  (count * SPIKE_WINDOW_MS) / spanMs;

/** Whether a window's count is a spike, given the usual one. */
export const isSpike = (count: number, usual: number): boolean => count >= FACTOR * usual;
