import { type Appender, offer } from '../loggers/appender.js';
import { NOTICE_LOGGER } from '../record/notice.js';
import type { LogEvent } from '../record/event.js';
import { holdAll } from '../loggers/hold.js';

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
