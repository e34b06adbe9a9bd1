import { attempt } from '../platform/attempt.js';
import { type LogEvent, parseSnapshot } from '../record/event.js';
import type { Level } from '../record/level.js';
import { maskArgument } from '../values/mask-argument.js';
import type { Redactor } from '../values/redactor.js';
import { type Call, createEvent, type Origin } from './create-event.js';
import { countDrops, reportDrops } from './drops.js';
import { nodeOf } from './hierarchy.js';
import { offer } from './offer.js';
import { readArguments } from './read-arguments.js';
import { type LoggerNode, redactorOf, type Spool } from './spool.js';
import { reportProblem } from './report-problem.js';

/** How many records are held before the first `configure`. */
const MAX_HELD_RECORDS = 1000;
/** A getter or an appender may log, but what that call sets off may not log again. */
const MAX_NESTED_CALLS = 2;

/** A logger, as `dispatch` sees it. */
export interface Caller extends Origin {
  readonly spool: Spool;
  readonly node: LoggerNode;
}

function deliver(spool: Spool, { name, appenders }: LoggerNode, event: LogEvent): void {
  // An appender may log, and the outer event is then still on its way.
  const { delivering } = spool;
  spool.delivering = true;
  for (const appender of appenders) offer(appender, event);
  spool.delivering = delivering;
  if (!delivering) spool.delivered?.();
  if (!appenders.length) reportProblem(spool, 'no appenders are configured for a logger', name);
}

/** Masks each argument whose key is the end of the one before it, and gives those after the third. */
function maskArguments(call: Call, more: unknown[], redactor: Redactor): unknown[] {
  const { message, data, error } = call;
  call.data = maskArgument(message, data, redactor);
  if (error === undefined) return more;
  call.error = maskArgument(data, error, redactor);
  return more.map((value, index) => maskArgument(index ? more[index - 1] : error, value, redactor));
}

/** Does the work of an enabled log call. Never throws. */
export function dispatch(
  caller: Caller,
  level: Level,
  message?: unknown,
  data?: unknown,
  error?: unknown,
  ...more: unknown[]
): void {
  const { spool, node } = caller;
  if (spool.depth >= MAX_NESTED_CALLS) return countDrops(spool, 'recursion');
  if (spool.held.length >= MAX_HELD_RECORDS) return countDrops(spool, 'unconfigured');
  spool.beforeRecord?.();
  spool.depth++;
  try {
    const callStack = node.needsLocation ? new Error().stack : undefined;
    const call: Call = { origin: caller, level, message, data, error, callStack };
    readArguments(call, maskArguments(call, more, redactorOf(spool)));
    const event = createEvent(spool, call);
    if (spool.configuration) deliver(spool, node, event);
    else spool.held.push([event, typeof call.message !== 'string']);
  } catch (thrown) {
    reportProblem(spool, 'a log call failed', thrown);
  } finally {
    spool.depth--;
  }
}

function replay(spool: Spool, original: LogEvent, isObjectMessage: boolean): void {
  const node = nodeOf(spool, original.logger);
  if (original.level.value < node.lowest) return;
  const object = isObjectMessage && attempt(() => parseSnapshot(original.message));
  const event = createEvent(spool, {
    origin: { name: original.logger, context: original.mdc },
    level: original.level,
    message: object || original.message,
    data: maskArgument(original.message, parseSnapshot(original.dataJson), redactorOf(spool)),
    error: parseSnapshot(original.errorJson),
    original,
  });
  deliver(spool, node, event);
}

/** Logs the held records from their snapshots, under the levels and redaction now configured. */
export function replayHeld(spool: Spool): void {
  for (const [event, isObjectMessage] of spool.held.splice(0)) {
    attempt(() => replay(spool, event, isObjectMessage));
  }
  reportDrops(spool);
}
