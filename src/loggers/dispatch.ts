import { offer } from './appender.js';
import { createEvent, type Origin } from './create-event.js';
import { countDrops, reportDrops } from './drops.js';
import type { LogEvent } from '../record/event.js';
import { type LoggerNode, nodeOf } from './hierarchy.js';
import type { Level } from '../record/level.js';
import { isError } from '../values/serialise.js';
import { shared } from './spool.js';
import { attempt, reportTrouble } from './trouble.js';

/** How many records are held before the first `configure`. */
const MAX_HELD_RECORDS = 1000;
/** A getter or an appender may log, but what that call sets off may not log again. */
const MAX_NESTED_CALLS = 2;

function deliver({ appenders }: LoggerNode, event: LogEvent): void {
  for (const appender of appenders) offer(appender, event);
  if (!shared().appenders.size) reportTrouble('no appenders are configured');
}

/** Does the work of an enabled log call. Never throws. */
export function dispatch(
  origin: Origin & { node: LoggerNode },
  level: Level,
  message: unknown,
  data: unknown,
  error: unknown,
): void {
  const state = shared();
  const { node } = origin;
  if (state.depth >= MAX_NESTED_CALLS) return countDrops('recursion');
  if (state.held.length >= MAX_HELD_RECORDS) return countDrops('unconfigured');
  state.depth++;
  try {
    if (typeof message === 'function') {
      try {
        message = message();
      } catch (thrown) {
        message = '[the message function threw]';
        error ??= thrown;
      }
    }
    if (error === undefined && data !== undefined && isError(data)) [data, error] = [error, data];
    if (typeof message !== 'string' && isError(message)) {
      const thrown = message;
      error ??= thrown;
      message = attempt(() => thrown.message || thrown.name);
    }
    const callStack = node.needsLocation ? new Error().stack : undefined;
    const event = createEvent(origin, level, message, data, error, callStack);
    if (state.configuration) deliver(node, event);
    else state.held.push([event, typeof message !== 'string']);
  } catch (thrown) {
    reportTrouble('a log call failed', thrown);
  } finally {
    state.depth--;
  }
}

/** Logs the held records from their snapshots, under the levels and redaction now configured. */
export function replayHeld(): void {
  const parse = (json?: string): unknown => json && JSON.parse(json);
  for (const [held, rendered] of shared().held.splice(0)) {
    const { logger: name, level, mdc: context, dataJson, errorJson } = held;
    const node = nodeOf(name);
    if (level.value < node.lowest) continue;
    const message = (rendered && attempt(() => parse(held.message))) || held.message;
    attempt(() =>
      deliver(
        node,
        createEvent(
          { name, context },
          level,
          message,
          parse(dataJson),
          parse(errorJson),
          undefined,
          held,
        ),
      ),
    );
  }
  reportDrops();
}
