import type { Appender } from './appender.js';
import { reportTrouble } from './trouble.js';

/**
 * Opens an appender for its first holder, and closes it after its last. The hierarchy is one holder,
 * and each open wrapper another. May throw.
 */
export function hold(appender: Appender, method: 'open' | 'close'): void {
  const before = appender.holders ?? 0;
  appender.holders = Math.max(before + (method === 'open' ? 1 : -1), 0);
  if (before + appender.holders === 1) appender[method]?.();
}

/** The same for several, of which one's failure doesn't stop the rest. */
export function holdAll(appenders: Iterable<Appender>, method: 'open' | 'close'): void {
  for (const appender of appenders) {
    try {
      hold(appender, method);
    } catch (error) {
      reportTrouble('an appender failed', error);
    }
  }
}
