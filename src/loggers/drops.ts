import { afterTask } from '../platform/after-task.js';
import { WARN } from '../record/level.js';
import { dropMessage, NOTICE_LOGGER } from '../record/notice.js';
import { currentContext, withContext } from './context.js';
import { createEvent } from './create-event.js';
import { offer } from './offer.js';
import type { Spool } from './spool.js';

/** Writes a notice for each kind of new drop to every appender, whatever the levels say. */
export function reportDrops(spool: Spool): void {
  if (!spool.configuration) return;
  for (const [reason, dropped] of Object.entries(spool.unreported)) {
    const event = createEvent(spool, {
      origin: { name: NOTICE_LOGGER },
      level: WARN,
      message: dropMessage(reason, dropped),
      data: { reason, dropped, total: spool.drops[reason] },
    });
    for (const appender of spool.appenders) offer(appender, event, true);
  }
  // Cleared last, so that an appender which logs as it appends cannot feed on its own notices.
  spool.unreported = {};
}

/** Logs all that is being held back, so that a flush or a read finds it. */
export function logHeldBack(spool: Spool): void {
  spool.beforeFlush?.forEach((log) => log());
  reportDrops(spool);
}

/** Counts records that will never be written, for `status()` and for a notice in the log. */
export function countDrops(spool: Spool, reason: string, count = 1): void {
  const { drops, unreported } = spool;
  if (!unreported[reason]) {
    const context = currentContext(spool);
    afterTask(() => withContext(spool, context, () => reportDrops(spool)));
  }
  drops[reason] = (drops[reason] ?? 0) + count;
  unreported[reason] = (unreported[reason] ?? 0) + count;
}
