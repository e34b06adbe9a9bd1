import type { LogEvent } from '../record/event.js';
import { accepts, type Appender } from './appender.js';
import { spoolOfEvent } from './spool.js';
import { reportProblem } from './report-problem.js';

/** Gives the event to the appender if it accepts it, or if it is `forced`. Never throws. */
export function offer(appender: Appender, event: LogEvent, forced?: boolean): void {
  try {
    if (forced || accepts(appender, event)) appender.append(event);
  } catch (error) {
    reportProblem(spoolOfEvent(event), 'an appender failed', error);
  }
}
