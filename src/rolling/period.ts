import type { Period } from './contract.js';
import { dateFormat, DAY_MS, LOCAL_ZONE, MINUTE_MS } from './date-format.js';

const { offset } = LOCAL_ZONE;

/** As in Java, a wall time that comes twice is the later one, and a skipped one moves forward. */
function fromWall(wall: number): number {
  const later = wall - offset(wall + DAY_MS);
  return later + offset(later) === wall ? later : wall - offset(wall - DAY_MS);
}

/** The shortest period that shows in a date pattern, found as log4j finds it: by trying each. */
export function periodOf(datePattern: string): Period {
  const format = dateFormat(datePattern, { offset: () => 0 });
  const shows = (minutes: number): boolean => format(minutes * MINUTE_MS) !== format(0);
  // 1970 began three days before a Sunday.
  return (
    [1, 60, 720, 1440].find(shows) ??
    (shows(3 * 1440) ? 'week' : shows(31 * 1440) ? 'month' : 'year')
  );
}

/**
 * The start and end of the local period that holds `time`. When the clocks go back, periods of up
 * to an hour are repeated with `repeat`. Without it they end in the second pass, as in log4j.
 */
export function boundsOf(period: Period, time: number, repeat?: boolean): [number, number] {
  const wall = new Date(time + offset(time));
  const midnight = Math.floor(+wall / DAY_MS) * DAY_MS;
  let start = midnight - wall.getUTCDay() * DAY_MS;
  let end = start + 7 * DAY_MS;
  if (typeof period === 'number') {
    start = +wall - ((+wall - midnight) % (period * MINUTE_MS));
    end = Math.min(start + period * MINUTE_MS, midnight + DAY_MS);
    if (period <= 60) {
      const from = repeat ? start - offset(time) : fromWall(start);
      return [from, from + end - start];
    }
  } else if (period !== 'week') {
    const month = period === 'month' ? wall.getUTCMonth() : 0;
    start = Date.UTC(wall.getUTCFullYear(), month);
    end = Date.UTC(wall.getUTCFullYear(), period === 'month' ? month + 1 : 12);
  }
  return [fromWall(start), fromWall(end)];
}
