import { attempt } from '../platform/attempt.js';
import { isError } from '../values/serialise.js';
import type { Call } from './create-event.js';

/** A message that is a function is only called now, when its level is known to be enabled. */
function callMessage(call: Call, makeMessage: () => unknown): void {
  try {
    call.message = makeMessage();
  } catch (thrown) {
    call.message = '[the message function threw]';
    call.error ??= thrown;
  }
}

/** `log.info('moved', from, to, by)`, as on the console: an error stays one, and the rest is data. */
function gatherValues(call: Call, more: unknown[]): void {
  const values = [call.data, call.error, ...more];
  const errorAt = values.findIndex(isError);
  call.error = errorAt < 0 ? undefined : values.splice(errorAt, 1)[0];
  call.data = values;
}

/** Puts each argument of a log call in its place. `more` are those after the third. */
export function readArguments(call: Call, more: unknown[]): void {
  if (more.some((value) => value !== undefined)) gatherValues(call, more);
  if (typeof call.message === 'function') callMessage(call, call.message as () => unknown);
  const { message, data } = call;
  if (call.error === undefined && data !== undefined && isError(data)) {
    call.error = data;
    call.data = undefined;
  }
  if (typeof message !== 'string' && isError(message)) {
    call.error ??= message;
    call.message = attempt(() => message.message || message.name);
  }
}
