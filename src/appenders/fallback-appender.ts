import { accepts, type Appender, appenderBase, type AppenderOptions } from '../loggers/appender.js';
import { checkAppenders } from '../loggers/configure.js';
import { NOTICE_LOGGER } from '../record/notice.js';
import { reportTrouble } from '../loggers/trouble.js';
import { hold, holdAll } from '../loggers/hold.js';
import { passOn } from './wrapping.js';

/**
 * Writes to `primary` until it throws, and from then on to `backup`, starting with the record that
 * failed. The next opening tries `primary` again.
 */
export function fallbackAppender(
  primary: Appender,
  backup: Appender,
  options: AppenderOptions = {},
): Appender {
  const base = appenderBase('fallbackAppender', options, '');
  checkAppenders('the appenders of fallbackAppender', [primary, backup]);
  let failed = false;

  function fail(error: unknown): void {
    if (failed) return;
    failed = true;
    reportTrouble('an appender failed, and its fallback took over', error);
    holdAll([backup], 'open');
  }

  return {
    ...base,
    needsLocation: primary.needsLocation || backup.needsLocation,
    open() {
      failed = false;
      try {
        hold(primary, 'open');
      } catch (error) {
        fail(error);
      }
    },
    append(event) {
      try {
        if (!failed && (event.logger === NOTICE_LOGGER || accepts(primary, event))) {
          primary.append(event);
        }
      } catch (error) {
        fail(error);
      }
      if (failed) passOn(backup, event);
    },
    async flush() {
      try {
        if (!failed) await primary.flush?.();
      } catch (error) {
        fail(error);
      }
      if (failed) await backup.flush?.();
    },
    close: () => holdAll(failed ? [primary, backup] : [primary], 'close'),
  };
}
