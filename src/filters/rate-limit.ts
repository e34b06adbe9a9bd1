import { currentContext, withContext } from '../loggers/context.js';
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
  /** The events that were denied since the last notice, all of one session. */
  let denied: { count: number; session: string; report(): void } | undefined;

  /** One notice for many, or the notices would be the flood. */
  function startCounting(event: LogEvent): NonNullable<typeof denied> {
    const spool = spoolOfEvent(event);
    const context = currentContext(spool);
    const counted = { count: 0, session: event.session, report };
    const cancel = defer(report, Math.min(start + interval - event.time, MAX_REPORT_DELAY_MS));

    function report(): void {
      cancel();
      denied = undefined;
      withContext(spool, context, () => countDrops(spool, 'rate limit', counted.count));
    }

    return counted;
  }

  return (event) => {
    if (event.time >= start + interval || event.time < start) {
      denied?.report();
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
    if (denied?.session !== event.session) denied?.report();
    denied ??= startCounting(event);
    denied.count++;
    return 'deny';
  };
}
