import {
  type Appender,
  appenderBase,
  type AppenderOptions,
  checkAppenders,
} from '../loggers/appender.js';
import { countDrops } from '../loggers/drops.js';
import { spoolOfEvent } from '../loggers/spool.js';
import { checkCount, checkType } from '../options/check.js';
import { defer } from '../platform/defer.js';
import { type LogEvent, parseSnapshot } from '../record/event.js';
import { NOTICE_LOGGER } from '../record/notice.js';
import { passOn, wrapping } from './wrapping.js';

/** The options of `asyncAppender`. */
export interface AsyncAppenderOptions extends AppenderOptions {
  /** How many events wait at most. The default is 128. */
  bufferSize?: number;
  /** A full buffer is written during the log call. With `false`, further events are dropped and counted. */
  blocking?: boolean;
}

/** The event with copies of the caller's objects, which may change before it is written. */
function frozen(event: LogEvent): LogEvent {
  const { dataJson, errorJson } = event;
  if (!dataJson && !errorJson) return event;
  return { ...event, data: parseSnapshot(dataJson), error: parseSnapshot(errorJson) };
}

/** Runs slow appenders in a later task. Stored files don't need it: a worker writes them. */
export function asyncAppender(
  appenders: readonly Appender[],
  options: AsyncAppenderOptions = {},
): Appender {
  const base = appenderBase('asyncAppender', options, 'bufferSize blocking');
  const targets = checkAppenders('the appenders of asyncAppender', appenders ?? null);
  const { bufferSize = 128, blocking = true } = options;
  checkCount('bufferSize', bufferSize);
  checkType('blocking', blocking, 'boolean');
  const inner = wrapping(targets);
  const waiting: LogEvent[] = [];
  let cancel: (() => void) | undefined;
  let draining = false;

  function drain(): void {
    if (draining) return;
    cancel?.();
    cancel = undefined;
    draining = true;
    for (const event of waiting.splice(0)) {
      const spool = spoolOfEvent(event);
      // Counted as a log call under way, so that an appender which logs cannot feed itself for ever.
      spool.depth++;
      write(event);
      spool.depth--;
    }
    draining = false;
  }

  function write(event: LogEvent): void {
    for (const target of targets) passOn(target, event);
  }

  return {
    ...base,
    ...inner,
    append(event) {
      if (draining) return write(event);
      const isFull = waiting.length >= bufferSize;
      if (isFull && !blocking && event.logger !== NOTICE_LOGGER)
        return countDrops(spoolOfEvent(event), 'async buffer');
      waiting.push(frozen(event));
      // A hidden page may get no further task.
      if ((isFull && blocking) || globalThis.document?.hidden) drain();
      else cancel ??= defer(drain, 0);
    },
    flush() {
      drain();
      return inner.flush();
    },
    close() {
      drain();
      inner.close();
    },
  };
}
