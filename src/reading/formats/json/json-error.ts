import type { ErrorRecord } from '../../../record/record.js';
import { asText, type Fields, isObject } from '../../json-values.js';
import { errorOfTrace } from '../throwable.js';
import { asString, KEYS, remaining, take } from './json-keys.js';

const named = (...names: string[]): { name: string }[] => names.map((name) => ({ name }));
const NAME = named(
  'name',
  'type',
  'kind',
  'className',
  'class',
  'exception_class',
  'exceptionType',
);
const MESSAGE = named('message', 'exception_message', 'localizedMessage');
const STACK = named(
  'stack',
  'stack_trace',
  'stacktrace',
  'extendedStackTrace',
  'stepArray',
  'frames',
);

/** Log4j 2 and logback list a stack's frames as objects. */
function frameText(frame: unknown): string {
  if (!isObject(frame)) return `\tat ${asText(frame)}`;
  const text = (one: string, other: string): string => asText(frame[one] ?? frame[other]);
  const place = `${text('file', 'fileName')}:${text('line', 'lineNumber')}`;
  return `\tat ${text('class', 'className')}.${text('method', 'methodName')}(${place})`;
}

const asStack = (value: unknown): string | undefined =>
  Array.isArray(value) ? value.map(frameText).join('\n') : asString(value);

/** An error under the names that the wire format has. What is no error stays as it is. */
function toError(value: unknown): unknown {
  if (typeof value === 'string') return value.includes('\n') ? errorOfTrace(value) : value;
  if (!isObject(value)) return value;
  const name = take(value, NAME, asString);
  const message = take(value, MESSAGE, asString);
  const stack = take(value, STACK, asStack);
  const cause = value.cause === undefined ? undefined : toError(value.cause);
  return remaining({ name, message, stack, ...remaining(value), cause }) ?? {};
}

/** Takes a record's error out of its fields: an object, a stack trace, or ECS's and OTLP's keys. */
export function takeError(fields: Fields): ErrorRecord | undefined {
  const whole = take(fields, KEYS.error, (value) => (value ? toError(value) : undefined));
  const name = take(fields, KEYS.errorName, asString);
  const message = take(fields, KEYS.errorMessage, asString);
  const hasStack = isObject(whole) && whole.stack !== undefined;
  const stack = hasStack
    ? undefined
    : (take(fields, KEYS.errorStack, asString) ??
      take(fields, KEYS.stack, (value) =>
        asString(value)?.includes('\n') ? asString(value) : undefined,
      ));
  if ((name ?? message ?? stack) === undefined) return whole as ErrorRecord | undefined;
  const known = isObject(whole) || !whole ? (whole as Fields) : { message: asText(whole) };
  return { ...(stack && errorOfTrace(stack)), ...known, ...remaining({ name, message }) };
}
