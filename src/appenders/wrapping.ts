import type { Appender } from '../loggers/appender.js';
import { holdAll, releaseAll } from '../loggers/hold.js';
import { offer } from '../loggers/offer.js';
import { type Spool, spoolOf } from '../loggers/spool.js';
import type { LogEvent } from '../record/event.js';
import { NOTICE_LOGGER } from '../record/notice.js';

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
): Required<Pick<Appender, 'needsLocation' | 'open' | 'flush' | 'close'>> &
  Pick<Appender, 'storedAs'> {
  let openFor: Spool | undefined;
  return {
    needsLocation: appenders.some((appender) => appender.needsLocation),
    storedAs: appenders.find((appender) => appender.storedAs)?.storedAs,
    open(owner) {
      if (openFor) return;
      openFor = spoolOf(owner);
      holdAll(openFor, appenders);
    },
    flush: () => flushAll(appenders),
    close() {
      const spool = openFor;
      openFor = undefined;
      if (spool) releaseAll(spool, appenders);
    },
  };
}
