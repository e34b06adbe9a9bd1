import { attempt } from '../platform/attempt.js';
import { WARN } from '../record/level.js';
import { isError } from '../values/is-error.js';
import type { Call } from './create-event.js';

/** The names under which people put the error into the data. */
const ERROR_KEYS = ['error', 'err'];

const isObject = (value: unknown): value is object => typeof value === 'object' && !!value;

/** A message that is a function is only called now, when its level is known to be enabled. */
function callMessage(call: Call, makeMessage: () => unknown): void {
  try {
    call.message = makeMessage();
  } catch (thrown) {
    call.message = '[the message function threw]';
    call.error ??= thrown;
  }
}

/** Anything can be thrown, so from WARN up the third argument is the error unless it reads as data. */
function isThirdTheError({ level, data, error }: Call): boolean {
  if (isError(error)) return true;
  if (isError(data)) return false;
  return data == null || (level.value >= WARN.value && (isObject(data) || isObject(error)));
}

/** `log.info('moved', from, to)`, as on the console: an error stays one, and the rest is data. */
function gatherValues(call: Call, more: unknown[]): void {
  const values = [call.data, call.error, ...more];
  const errorAt = values.findIndex(isError);
  call.error = errorAt < 0 ? undefined : values.splice(errorAt, 1)[0];
  call.data = values.length > 1 ? values : values[0];
}

/**
 * `{ id, error }`: takes the error out of the data. From WARN up an Error under another name counts
 * too, and also stays in the data, since the name says something.
 */
function findErrorIn(data: object, call: Call): void {
  const isProblem = call.level.value >= WARN.value;
  // The usual call ends here, by the cheapest test.
  if (!isProblem && !('error' in data || 'err' in data)) return;
  if (Object.getPrototypeOf(data) !== Object.prototype) return;
  for (const key of isProblem ? [...ERROR_KEYS, ...Object.keys(data)] : ERROR_KEYS) {
    // Not `data[key]`, which would run a getter twice.
    const value: unknown = Object.getOwnPropertyDescriptor(data, key)?.value;
    if (!isObject(value)) continue;
    const isNamed = ERROR_KEYS.includes(key);
    if (!isError(value) && !(isProblem && isNamed && 'message' in value)) continue;
    const rest: Record<string, unknown> = { ...data };
    if (isNamed) delete rest[key];
    call.data = Object.keys(rest).length ? rest : undefined;
    call.error = value;
    return;
  }
}

const titleOf = (error: unknown): unknown =>
  attempt(() => (error as Error).message || (error as Error).name);

/** Puts each argument of a log call in its place. `more` are those after the third. */
export function readArguments(call: Call, more: unknown[]): void {
  // pino's order: `log.error({ err }, 'failed')`.
  if (typeof call.data === 'string' && isObject(call.message)) {
    [call.message, call.data] = [call.data, call.message];
  }
  const hasMore = more.some((value) => value !== undefined);
  if (hasMore) gatherValues(call, more);
  else if (call.error !== undefined && !isThirdTheError(call)) gatherValues(call, []);
  if (typeof call.message === 'function') callMessage(call, call.message as () => unknown);

  const { message, data } = call;
  if (call.error === undefined && isObject(data)) {
    if (isError(data)) [call.data, call.error] = [undefined, data];
    else if (!isError(message)) attempt(() => findErrorIn(data, call));
  }
  if (!isObject(message)) return;
  if (isError(message)) {
    call.error ??= message;
    call.message = titleOf(message);
  } else if (call.error === undefined && data === undefined) {
    // `log.error({ err })`
    attempt(() => findErrorIn(message, call));
    if (call.error) call.message = titleOf(call.error);
  }
}
