// The part of a record that grouping looks at.
import { HEALTH_LOGGER } from '../../protocol/health.js';
import { isObject } from '../../reading/json-values.js';
import { levelValueOf } from '../../reading/levels.js';
import { stackLinesOf } from '../../reading/stacks/resolve-stack.js';
import { FOLD_SUFFIX, foldedCountOf } from '../../reading/view/repeats.js';
import { ERROR } from '../../record/level.js';
import type { LogRecord } from '../../record/record.js';

const MAX_TEXT_CHARS = 1000;
const MAX_STACK_CHARS = 8000;
const MAX_MEMBERS = 32;
const MAX_DEPTH = 6;

/** The fields by which the plain objects that clients throw say which error it is. */
export const CODE_FIELDS =
  'code errorCode error_code status statusCode error reason detail msg errorMessage'.split(' ');

/** All the fields of a record's error or data that grouping reads. */
const READ_FIELDS = new Set([
  ...CODE_FIELDS,
  ...'name message type stack componentStack debugIds cause errors err'.split(' '),
  ...'method url endpoint path operation cancelled'.split(' '),
  ...'line column blocked fingerprint handler ended alone'.split(' '),
]);

export type ErrorType = 'error' | 'hang' | 'crash';

/** What the record tells of, or undefined if it is no error, hang or crash. */
export function errorTypeOf({ logger, level, data }: LogRecord): ErrorType | undefined {
  if (logger === HEALTH_LOGGER && isObject(data)) {
    // A hang's second record only tells how long it lasted, unless it is the only one.
    if (data.type === 'hang') return data.ended === true && !data.alone ? undefined : 'hang';
    if (data.type === 'crash') return 'crash';
  }
  return levelValueOf(level) >= ERROR.value ? 'error' : undefined;
}

/** `keepsAll` is for a thrown object of unknown shape, where any field may tell what it is. */
function trim(value: unknown, keepsAll: boolean, depth = 0): unknown {
  if (typeof value === 'string') return value.slice(0, MAX_TEXT_CHARS);
  if (typeof value !== 'object' || value === null) return value;
  if (depth > MAX_DEPTH) return null;
  if (!isObject(value))
    return (value as unknown[]).slice(0, 1).map((it) => trim(it, false, depth + 1));
  const hasStack = typeof value.stack === 'string';
  const keys = Object.keys(value).filter((key) => key !== 'loggedBefore');
  const known = keys.filter((key) => READ_FIELDS.has(key));
  const kept = keepsAll && !hasStack ? [...new Set([...known, ...keys])] : known;
  const trimField = (key: string): unknown => {
    const field = value[key];
    if (key === 'debugIds')
      return depth < 2 && isObject(field) ? trim(field, true, MAX_DEPTH) : null;
    if (key === 'fingerprint' && Array.isArray(field)) return trim(JSON.stringify(field), false);
    if (!/^(stack|componentStack)$/.test(key)) return trim(field, false, depth + 1);
    return stackLinesOf(field, value.message).join('\n').slice(0, MAX_STACK_CHARS);
  };
  return Object.fromEntries(kept.slice(0, MAX_MEMBERS).map((key) => [key, trimField(key)]));
}

/** The record cut down to what grouping reads, which bounds the work on one of any size. */
export function sampleOf(record: LogRecord): LogRecord {
  const { id, time, level, logger, session, app, browser, data, error } = record;
  const message = foldedCountOf(record) ? record.message.replace(FOLD_SUFFIX, '') : record.message;
  return {
    id,
    time,
    level,
    logger: logger.slice(0, MAX_TEXT_CHARS),
    message: message.slice(0, error ? MAX_TEXT_CHARS : MAX_STACK_CHARS),
    session,
    app: isObject(app)
      ? (trim({ name: app.name, version: app.version }, true) as typeof app)
      : undefined,
    browser,
    data: typeof data === 'object' ? trim(data, false) : undefined,
    error: trim(error, true) as LogRecord['error'],
  };
}
