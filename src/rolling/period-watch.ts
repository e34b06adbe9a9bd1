import type { RollingRules } from './contract.js';
import { boundsOf, periodOf } from './period.js';
import type { Naming } from './series.js';

const SECOND_MS = 1000;

/** Tells whether the period of a file that was begun at `start` is over at `time`. */
export type PeriodWatch = (start: number, time: number) => boolean;

/** The watch for a log's rules. It remembers when to look next, so most records cost two comparisons. */
export function periodWatch(rules: RollingRules, { dated, seriesAt }: Naming): PeriodWatch {
  const { period, datePattern, rollOnDate = true } = rules;
  const rollsByTime = period || (dated && rollOnDate);
  if (!rollsByTime) return () => false;

  const lookPeriod = period ?? (datePattern && periodOf(datePattern));
  let watchedStart: number | undefined;
  let nextLook = 0;

  function lookAfter(time: number): number {
    // Like log4j's extras, it looks at a file name pattern once a second.
    if (!lookPeriod) return (Math.floor(time / SECOND_MS) + 1) * SECOND_MS;
    const [, end] = boundsOf(lookPeriod, time, !!period);
    return end;
  }

  return (start, time) => {
    if (start !== watchedStart) {
      watchedStart = start;
      nextLook = lookAfter(start);
    }
    if (time < nextLook) return false;
    if (period || seriesAt(time) !== seriesAt(start)) return true;
    nextLook = lookAfter(time);
    return false;
  };
}
