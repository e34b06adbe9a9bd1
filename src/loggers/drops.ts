import { offer } from './appender.js';
import { createEvent } from './create-event.js';
import { WARN } from '../record/level.js';
import { dropMessage, NOTICE_LOGGER } from '../record/notice.js';
import { shared } from './spool.js';

/** Writes a notice for each kind of new drop to every appender, whatever the levels say. */
export function reportDrops(): void {
  const state = shared();
  if (!state.configuration) return;
  for (const [reason, dropped] of Object.entries(state.unreported)) {
    const data = { reason, dropped, total: state.drops[reason] };
    const event = createEvent({ name: NOTICE_LOGGER }, WARN, dropMessage(reason, dropped), data);
    for (const appender of state.appenders) offer(appender, event, true);
  }
  // Cleared last, so that an appender which logs as it appends cannot feed on its own notices.
  state.unreported = {};
}

/** Counts records that will never be written, for `status()` and for a notice in the log. */
export function countDrops(reason: string, count = 1): void {
  const { drops, unreported } = shared();
  drops[reason] = (drops[reason] ?? 0) + count;
  if (!unreported[reason]) void Promise.resolve().then(reportDrops);
  unreported[reason] = (unreported[reason] ?? 0) + count;
}
