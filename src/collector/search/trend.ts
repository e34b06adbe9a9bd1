import { isDeepStrictEqual } from 'node:util';
import type { Search } from './archive.js';

const MINUTE_MS = 60_000;
const HOUR_MS = 60 * MINUTE_MS;
const DAY_MS = 24 * HOUR_MS;
const STEPS_MS = [MINUTE_MS, 5 * MINUTE_MS, 15 * MINUTE_MS, HOUR_MS, 3 * HOUR_MS, 6 * HOUR_MS];
const MAX_STEPS = 48;
/** One device whose clock says 1970 must not squeeze everyone's trend into a single step. */
const DEFAULT_SPAN_MS = 90 * DAY_MS;

/** The equal steps of time in which all trends of one answer are counted. */
export interface TrendSteps {
  start: number;
  stepMs: number;
  length: number;
}

/** Round steps that cover the searched time, or else the errors from `first` to `last`. */
export function trendSteps(search: Search, first: number, last: number): TrendSteps {
  const end = search.to ?? Math.min(last, Math.max(Date.now() + DAY_MS, first));
  const begin = Math.min(search.from ?? Math.max(first, end - DEFAULT_SPAN_MS), end);
  const leastMs = (end - begin) / (MAX_STEPS - 1);
  const stepMs = STEPS_MS.find((ms) => ms >= leastMs) ?? Math.ceil(leastMs / DAY_MS) * DAY_MS;
  const start = Math.floor(begin / stepMs) * stepMs;
  return { start, stepMs, length: Math.floor((end - start) / stepMs) + 1 };
}

/** When a group's errors occurred. */
export class Times {
  private readonly times: number[] = [];
  /** The next search is likely to have the same steps, and then only the new times are counted. */
  private last: { steps: TrendSteps; counts: number[]; counted: number } | undefined;

  get length(): number {
    return this.times.length;
  }

  add(time: number): void {
    this.times.push(time);
  }

  /** How many fall into each step. */
  countIn(steps: TrendSteps): number[] {
    const { start, stepMs, length } = steps;
    const earlier = isDeepStrictEqual(this.last?.steps, steps) ? this.last : undefined;
    const counts = earlier?.counts ?? Array<number>(length).fill(0);
    for (const time of this.times.slice(earlier?.counted)) {
      const step = Math.floor((time - start) / stepMs);
      if (step >= 0 && step < length) counts[step] = (counts[step] ?? 0) + 1;
    }
    this.last = { steps, counts, counted: this.length };
    return [...counts];
  }
}
