import { checkKeys, checkType, invalid } from '../../options/check.js';
import { backgroundTimer, type Timer } from '../../platform/background-timer.js';
import { now } from '../../platform/now.js';
import type { Period } from '../../rolling/contract.js';
import { MINUTE_MS } from '../../rolling/date-format.js';
import { boundsOf, periodOf } from '../../rolling/period.js';
import type { PolicyTarget, TriggeringPolicy } from './policy.js';

/** The options of `timeTrigger`. */
export interface TimeTriggerOptions {
  /** A unit, or a number of minutes counted from midnight. By default the date in the names decides. */
  every?: 'minute' | 'hour' | 'half-day' | 'day' | 'week' | 'month' | 'year' | number;
  /** Also rolls while nothing is logged. */
  timer?: boolean;
}

const MINUTES: Record<string, number> = { minute: 1, hour: 60, 'half-day': 720, day: 1440 };

function toPeriod(every: number | string): Period {
  const period = typeof every === 'string' ? (MINUTES[every] ?? every) : every;
  const isValid =
    typeof period === 'number'
      ? Number.isInteger(period) && period >= 1 && period <= 1440
      : /^(week|month|year)$/.test(period);
  if (!isValid) {
    invalid('every', every, 'minute, hour, half-day, day, week, month, year or 1 to 1440 minutes');
  }
  return period as Period;
}

function startTimer(target: PolicyTarget): () => void {
  const { period, datePattern, fileNamePattern = '' } = target.rules;
  const dates = [...fileNamePattern.matchAll(/%d(?:\{(.*?)\})?/g)].map(([, date]) => date || 'd');
  const unit = period ?? periodOf(datePattern ?? dates.join(' '));
  let end = -Infinity;
  let timer: Timer;

  function check(): void {
    const time = now();
    if (time >= end) target.tick();
    [, end] = boundsOf(unit, time, true);
    // Timers stand still while the device sleeps, so none is trusted for long.
    timer = backgroundTimer(check, end > time ? Math.min(end - time, MINUTE_MS) : MINUTE_MS);
  }

  check();
  return () => clearTimeout(timer);
}

/** Rolls when a record belongs to a later period than the file. */
export function timeTrigger(options: TimeTriggerOptions = {}): TriggeringPolicy {
  checkKeys('timeTrigger', options, 'every timer');
  const { every, timer } = options;
  checkType('timer', timer, 'boolean');
  return {
    rules: { rollOnDate: true, ...(every !== undefined && { period: toPeriod(every) }) },
    open: timer ? startTimer : undefined,
  };
}
