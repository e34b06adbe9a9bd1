// A "wall" time is what the local clock shows, as milliseconds that are read as if they were UTC.
import type { Period } from './contract.js';
import { dateFormat, DAY_MS, LOCAL_ZONE, MINUTE_MS } from './date-format.js';

/** Where a period starts, and where the next one does. */
export type Bounds = [start: number, end: number];

const HOUR_MINUTES = 60;
const HALF_DAY_MINUTES = 720;
const DAY_MINUTES = 1440;

/** As in Java, a wall time that comes twice is the later one, and a skipped one moves forward. */
function fromWall(wall: number): number {
  const later = wall - LOCAL_ZONE.offset(wall + DAY_MS);
  const showsWall = later + LOCAL_ZONE.offset(later) === wall;
  return showsWall ? later : wall - LOCAL_ZONE.offset(wall - DAY_MS);
}

/** The shortest period that shows in a date pattern, found as log4j finds it: by trying each. */
export function periodOf(datePattern: string): Period {
  const format = dateFormat(datePattern, { offset: () => 0 });
  const changesAfter = (minutes: number): boolean => format(minutes * MINUTE_MS) !== format(0);
  const minutes = [1, HOUR_MINUTES, HALF_DAY_MINUTES, DAY_MINUTES].find(changesAfter);
  if (minutes) return minutes;
  // 1970 began three days before a Sunday.
  if (changesAfter(3 * DAY_MINUTES)) return 'week';
  return changesAfter(31 * DAY_MINUTES) ? 'month' : 'year';
}

function wallBoundsOf(period: Period, wall: number): Bounds {
  const date = new Date(wall);
  const year = date.getUTCFullYear();
  const month = date.getUTCMonth();
  if (period === 'year') return [Date.UTC(year, 0), Date.UTC(year + 1, 0)];
  if (period === 'month') return [Date.UTC(year, month), Date.UTC(year, month + 1)];
  const midnight = Math.floor(wall / DAY_MS) * DAY_MS;
  if (period === 'week') {
    const sunday = midnight - date.getUTCDay() * DAY_MS;
    return [sunday, sunday + 7 * DAY_MS];
  }
  const lengthMs = period * MINUTE_MS;
  const start = wall - ((wall - midnight) % lengthMs);
  return [start, Math.min(start + lengthMs, midnight + DAY_MS)];
}

/**
 * The local period that holds `time`. When the clocks go back, periods of up to an hour are
 * repeated with `repeat`. Without it they end in the second pass, as in log4j.
 */
export function boundsOf(period: Period, time: number, repeat?: boolean): Bounds {
  const offset = LOCAL_ZONE.offset(time);
  const [wallStart, wallEnd] = wallBoundsOf(period, time + offset);
  const isShort = typeof period === 'number' && period <= HOUR_MINUTES;
  if (!isShort) return [fromWall(wallStart), fromWall(wallEnd)];
  const start = repeat ? wallStart - offset : fromWall(wallStart);
  return [start, start + wallEnd - wallStart];
}
