import {
  type Appender,
  appenderBase,
  type AppenderOptions,
  checkAppenders,
} from '../loggers/appender.js';
import { createEvent } from '../loggers/create-event.js';
import { spoolOfEvent } from '../loggers/spool.js';
import { checkType } from '../options/check.js';
import { toLevel } from '../options/to-level.js';
import type { LogEvent } from '../record/event.js';
import type { LevelInput } from '../record/level.js';
import { passOn, wrapping } from './wrapping.js';

/** The parts of an event to replace. */
export type Rewrite = Partial<Pick<LogEvent, 'logger' | 'message' | 'mdc' | 'data' | 'error'>> & {
  level?: LevelInput;
};

function rewritten(original: LogEvent, changes: Rewrite): LogEvent {
  const { logger, level, message, mdc, data, error, callStack } = { ...original, ...changes };
  return createEvent(spoolOfEvent(original), {
    origin: { name: logger, context: mdc },
    level: toLevel(level),
    message,
    data,
    error,
    callStack,
    original,
  });
}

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
      const passed = changes ? rewritten(event, changes) : event;
      for (const target of targets) passOn(target, passed);
    },
  };
}
