import { countDrops } from '../loggers/drops.js';
import { spoolOfEvent } from '../loggers/spool.js';
import { checkCount, checkKeys, checkType } from '../options/check.js';
import { defer } from '../platform/defer.js';
import type { LogEvent } from '../record/event.js';
import type { Filter } from '../record/filter.js';

/** The options of `rateLimit`. */
export interface RateLimitOptions {
  /** How many events pass in each interval. */
  max: number;
  /** In ms. The default is 1,000. */
  interval?: number;
  /** Events are counted apart for each value of this, such as the logger or the message. */
  by?: (event: LogEvent) => unknown;
}

const MAX_KEYS = 1000;
const MAX_REPORT_DELAY_MS = 5000;

/** Denies events past a rate. How many it held back is written to the log, and is in `status()`. */
export function rateLimit(options: RateLimitOptions): Filter {
  checkKeys('rateLimit', options, 'max interval by');
  const { max, interval = 1000, by } = options;
  checkCount('max', max ?? null, 1);
  checkCount('interval', interval, 1);
  checkType('by', by, 'function');
  const counts = new Map<unknown, number>();
  let start = -Infinity;
  let held = 0;
  /** The last event that was held back, which tells whose drops they are. */
  let lastHeld: LogEvent | undefined;
  let cancelReport: (() => void) | undefined;

  function report(): void {
    cancelReport?.();
    if (lastHeld) countDrops(spoolOfEvent(lastHeld), 'rate limit', held);
    lastHeld = undefined;
    held = 0;
  }

  return (event) => {
    if (event.time >= start + interval || event.time < start) {
      report();
      counts.clear();
      start = event.time;
    }
    let key = by?.(event);
    // Further keys share one count, so that memory stays bounded.
    if (counts.size >= MAX_KEYS && !counts.has(key)) key = counts;
    const count = counts.get(key) ?? 0;
    if (count < max) {
      counts.set(key, count + 1);
      return 'neutral';
    }
    // One notice for many, or the notices would be the flood.
    if (!held) {
      cancelReport = defer(report, Math.min(start + interval - event.time, MAX_REPORT_DELAY_MS));
    }
    held++;
    lastHeld = event;
    return 'deny';
  };
}
