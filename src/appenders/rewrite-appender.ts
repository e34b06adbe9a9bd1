import { type Appender, appenderBase, type AppenderOptions } from '../loggers/appender.js';
import { checkAppenders } from '../loggers/configure.js';
import { createEvent } from '../loggers/create-event.js';
import type { LogEvent } from '../record/event.js';
import { type LevelInput, toLevel } from '../record/level.js';
import { checkType } from '../options/check.js';
import { passOn, wrapping } from './wrapping.js';

/** The parts of an event to replace. */
export type Rewrite = Partial<Pick<LogEvent, 'logger' | 'message' | 'mdc' | 'data' | 'error'>> & {
  level?: LevelInput;
};

/** Changes events on their way to other appenders. The result keeps its id and is redacted again. */
export function rewriteAppender(
  appenders: readonly Appender[],
  rewrite: (event: LogEvent) => Rewrite | undefined,
  options: AppenderOptions = {},
): Appender {
  const base = appenderBase('rewriteAppender', options, '');
  const targets = checkAppenders('the appenders of rewriteAppender', appenders ?? null);
  checkType('rewrite', rewrite ?? null, 'function');
  return {
    ...base,
    ...wrapping(targets),
    append(event) {
      const changes = rewrite(event);
      if (changes) {
        const { logger, level, message, mdc, data, error } = { ...event, ...changes };
        event = createEvent(
          { name: logger, context: mdc },
          toLevel(level),
          message,
          data,
          error,
          event.callStack,
          event,
        );
      }
      for (const target of targets) passOn(target, event);
    },
  };
}
