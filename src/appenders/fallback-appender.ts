import {
  accepts,
  type Appender,
  appenderBase,
  type AppenderOptions,
  checkAppenders,
  type Owner,
} from '../loggers/appender.js';
import { hold, holdAll, releaseAll } from '../loggers/hold.js';
import { spoolOf } from '../loggers/spool.js';
import { reportProblem } from '../loggers/report-problem.js';
import { NOTICE_LOGGER } from '../record/notice.js';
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
  let owner: Owner | undefined;

  function fail(error: unknown): void {
    if (failed) return;
    failed = true;
    const spool = spoolOf(owner);
    reportProblem(spool, 'an appender failed, and its fallback took over', error);
    holdAll(spool, [backup]);
  }

  return {
    ...base,
    needsLocation: primary.needsLocation || backup.needsLocation,
    open(openedFor) {
      owner = openedFor;
      failed = false;
      try {
        hold(spoolOf(owner), primary);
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
    close: () => releaseAll(spoolOf(owner), failed ? [primary, backup] : [primary]),
  };
}
