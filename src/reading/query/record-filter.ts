import { checkType, invalid } from '../../options/check.js';
import { toLevel } from '../../options/to-level.js';
import type { LevelInput } from '../../record/level.js';
import { asText } from '../json-values.js';
import type { Conditions } from './conditions.js';

/** A date, milliseconds since 1970, or ISO 8601 text. */
export type TimeInput = Date | number | string;

/** Which records are wanted. A record must meet every condition that is set. */
export interface RecordFilter {
  session?: string;
  /** This level and those above it. */
  level?: LevelInput;
  /** This logger and its descendants. */
  logger?: string;
  /** Values that the MDC must have, such as `{ user: 'u-17' }`. */
  mdc?: Record<string, string | number | boolean>;
  /** The release that logged the record: the `version` of the configured `app`. */
  version?: string;
  /** At this time or later. */
  from?: TimeInput;
  /** At this time or earlier. */
  to?: TimeInput;
  /** Found in the message, NDC, MDC, data or error. A string matches in any letter case. */
  text?: string | RegExp;
}

/** The keys of a `RecordFilter`, for `checkKeys`. */
export const FILTER_KEYS = 'session level logger mdc version from to text';

/** A time in milliseconds, or an error that names `option`. */
export function toTime(option: string, input: TimeInput | undefined): number | undefined {
  if (input === undefined) return;
  // Engines read other text in their own ways, and V8 finds a date even in "step 1".
  const isIso = typeof input === 'string' && /^\d{4}-\d\d-\d\d/.test(input);
  const time = isIso ? Date.parse(input) : input instanceof Date ? +input : input;
  return typeof time === 'number' && !Number.isNaN(time)
    ? time
    : invalid(option, input, 'a Date, milliseconds since 1970 or ISO 8601 text');
}

/** Checks a filter's values. Throws a TypeError that names the wrong one. */
export function conditionsOf(filter: RecordFilter): Conditions {
  const { session, level, logger, mdc, version, text } = filter;
  checkType('session', session, 'string');
  checkType('logger', logger, 'string');
  checkType('mdc', mdc, 'object');
  checkType('version', version, 'string');
  if (text !== undefined && typeof text !== 'string' && !(text instanceof RegExp)) {
    invalid('text', text, 'a string or a RegExp');
  }
  return {
    session,
    level: level == null ? undefined : toLevel(level),
    loggers: logger && logger !== 'root' ? [logger] : [],
    hiddenLoggers: [],
    mdc: Object.entries(mdc ?? {}).map(([key, value]) => [key, asText(value)]),
    version,
    from: toTime('from', filter.from),
    to: toTime('to', filter.to),
    text,
  };
}
