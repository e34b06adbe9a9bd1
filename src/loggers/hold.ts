// An appender is opened for its first holder, and closed after its last. A hierarchy is one holder,
// and each open wrapper another.
import type { Appender } from './appender.js';
import type { Spool } from './spool.js';
import { reportProblem } from './report-problem.js';

/** Throws what the appender's `open` throws. */
export function hold({ name }: Spool, appender: Appender): void {
  appender.holders = (appender.holders ?? 0) + 1;
  if (appender.holders === 1) appender.open?.({ name });
}

function release(_spool: Spool, appender: Appender): void {
  if (!appender.holders) return;
  appender.holders--;
  if (!appender.holders) appender.close?.();
}

/** One appender's failure doesn't stop the rest. */
function forEach(spool: Spool, appenders: Iterable<Appender>, action: typeof hold): void {
  for (const appender of appenders) {
    try {
      action(spool, appender);
    } catch (error) {
      reportProblem(spool, 'an appender failed', error);
    }
  }
}

export function holdAll(spool: Spool, appenders: Iterable<Appender>): void {
  forEach(spool, appenders, hold);
}

export function releaseAll(spool: Spool, appenders: Iterable<Appender>): void {
  forEach(spool, appenders, release);
}
