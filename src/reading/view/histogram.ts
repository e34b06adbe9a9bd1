import { SEVERITIES } from '../levels.js';
import type { Row } from './record-table.js';

const SECOND_MS = 1000;
const MINUTE_MS = 60 * SECOND_MS;
const HOUR_MS = 60 * MINUTE_MS;
const DAY_MS = 24 * HOUR_MS;
const STEPS_MS = [
  ...[1, 2, 5, 10, 20, 50, 100, 200, 500],
  ...[1, 2, 3, 5, 10, 15, 30].map((count) => count * SECOND_MS),
  ...[1, 2, 3, 5, 10, 15, 30].map((count) => count * MINUTE_MS),
  ...[1, 2, 3, 6, 12, 24].map((count) => count * HOUR_MS),
];

/** Records counted by severity in equal spans of time, the first of which begins at `start`. */
export interface Histogram {
  start: number;
  stepMs: number;
  bars: number[][];
}

/** The shortest round length of time that is no shorter than `leastMs`. */
export function roundStep(leastMs: number): number {
  return STEPS_MS.find((step) => step >= leastMs) ?? Math.ceil(leastMs / DAY_MS) * DAY_MS;
}

/** Counts `rows` from `from` to `to`, in about `maxBars` bars of a round length. */
export function histogramOf(
  rows: readonly Row[],
  { from, to }: { from: number; to: number },
  maxBars: number,
): Histogram {
  const stepMs = roundStep((to - from + 1) / maxBars);
  const start = Math.floor(from / stepMs) * stepMs;
  const length = Math.max(Math.floor((to - start) / stepMs) + 1, Math.ceil(maxBars / 3));
  const bars = [...Array(length)].map(() => SEVERITIES.map(() => 0));
  for (const { time, origin } of rows) {
    const bar = bars[Math.floor((time - start) / stepMs)];
    if (bar) bar[origin.severity] = (bar[origin.severity] ?? 0) + 1;
  }
  return { start, stepMs, bars };
}
