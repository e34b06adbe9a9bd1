import { type Appender, offer } from '../core/appender.js';
import { NOTICE_LOGGER } from '../core/notice.js';
import type { LogEvent } from '../core/event.js';
import { shared } from '../core/shared.js';
import { reportTrouble } from '../core/trouble.js';

/** Opens a wrapped appender for its first holder, and closes it after its last. May throw. */
export function hold(appender: Appender, method: 'open' | 'close'): void {
  const before = appender.holders ?? 0;
  appender.holders = Math.max(before + (method === 'open' ? 1 : -1), 0);
  if (before + appender.holders !== 1) return;
  if (method === 'open' || !shared().appenders.has(appender)) appender[method]?.();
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

export function flushAll(appenders: Iterable<Appender>): Promise<unknown> {
  return Promise.all([...appenders].map(async (appender) => appender.flush?.()));
}

/** Offers the event. Notices of drops pass thresholds and filters, as they do at the top. */
export function passOn(appender: Appender, event: LogEvent): void {
  offer(appender, event, event.logger === NOTICE_LOGGER);
}

/** The life cycle of a wrapper around a fixed list of appenders. */
export function wrapping(
  appenders: readonly Appender[],
): Required<Pick<Appender, 'needsLocation' | 'open' | 'flush' | 'close'>> {
  let isOpen = false;
  const turn = (method: 'open' | 'close') => (): void => {
    if (isOpen !== (isOpen = method === 'open')) holdAll(appenders, method);
  };
  return {
    needsLocation: appenders.some((appender) => appender.needsLocation),
    open: turn('open'),
    flush: () => flushAll(appenders),
    close: turn('close'),
  };
}
