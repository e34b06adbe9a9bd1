import { SEVERITIES } from '../levels.js';
import type { RecordTable } from './record-table.js';

const SECOND_MS = 1000;
const MINUTE_MS = 60 * SECOND_MS;
const HOUR_MS = 60 * MINUTE_MS;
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
  const dayMs = STEPS_MS.at(-1)!;
  return STEPS_MS.find((step) => step >= leastMs) ?? Math.ceil(leastMs / dayMs) * dayMs;
}

/** Counts `rows` from `from` to `to`, in about `maxBars` bars of a round length. */
export function histogramOf(
  { times, origins }: RecordTable,
  rows: Uint32Array,
  [from, to]: [number, number],
  maxBars: number,
): Histogram {
  const stepMs = roundStep((to - from + 1) / maxBars);
  const start = Math.floor(from / stepMs) * stepMs;
  const length = Math.max(Math.floor((to - start) / stepMs) + 1, Math.ceil(maxBars / 3));
  const bars = Array.from({ length }, () => SEVERITIES.map(() => 0));
  for (let position = 0; position < rows.length; position++) {
    const index = rows[position]!;
    const bar = bars[Math.floor((times[index]! - start) / stepMs)];
    if (bar) bar[origins[index]!.severity]!++;
  }
  return { start, stepMs, bars };
}
