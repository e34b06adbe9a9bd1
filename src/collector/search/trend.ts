import { DAY_MS, HOUR_MS } from '../facts/time.js';
import type { ReleaseSearch } from './archive.js';

const MINUTE_MS = 60_000;
const STEPS_MS = [MINUTE_MS, 5 * MINUTE_MS, 15 * MINUTE_MS, HOUR_MS, 3 * HOUR_MS, 6 * HOUR_MS];
const MAX_STEPS = 48;
/** So that a few old errors don't squeeze the recent ones into a single step. */
const DEFAULT_SPAN_MS = 90 * DAY_MS;

/** The equal steps of time in which all trends of one answer are counted. */
export interface TrendSteps {
  start: number;
  stepMs: number;
  length: number;
}

/** Round steps that cover the searched time, or else the errors from `first` to `last`. */
export function trendSteps(search: ReleaseSearch, first: number, last: number): TrendSteps {
  const end = search.to ?? last;
  const begin = Math.min(search.from ?? Math.max(first, end - DEFAULT_SPAN_MS), end);
  const leastMs = (end - begin) / (MAX_STEPS - 1);
  const stepMs = STEPS_MS.find((ms) => ms >= leastMs) ?? Math.ceil(leastMs / DAY_MS) * DAY_MS;
  const start = Math.floor(begin / stepMs) * stepMs;
  return { start, stepMs, length: Math.floor((end - start) / stepMs) + 1 };
}
