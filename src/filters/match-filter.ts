import { mdcText } from '../layouts/mdc-text.js';
import type { MdcValue } from '../loggers/mdc.js';
import { checkKeys, checkType, invalid } from '../options/check.js';
import { toLevel } from '../options/to-level.js';
import type { LogEvent } from '../record/event.js';
import type { Filter } from '../record/filter.js';
import type { LevelInput } from '../record/level.js';

/** What a filter says of an event. */
export type Decision = 'accept' | 'neutral' | 'deny';

/** What a filter says when it matches, and when it doesn't. */
export interface MatchOptions {
  onMatch?: Decision;
  onMismatch?: Decision;
}

/** A filter from a test. As in log4j, by default a match is accepted and the rest go on. */
export function matchFilter(
  test: (event: LogEvent) => boolean,
  options: MatchOptions = {},
): Filter {
  if (typeof test !== 'function') invalid('test', test, 'a function');
  checkKeys('a filter', options, 'onMatch onMismatch');
  const { onMatch = 'accept', onMismatch = 'neutral' } = options;
  for (const [option, decision] of Object.entries({ onMatch, onMismatch })) {
    if (!/^(accept|neutral|deny)$/.test(decision)) {
      invalid(option, decision, '"accept", "neutral" or "deny"');
    }
  }
  return (event) => (test(event) ? onMatch : onMismatch);
}

/** Matches events of exactly that level. */
export function levelMatch(level: LevelInput, options?: MatchOptions): Filter {
  const { value } = toLevel(level);
  return matchFilter((event) => event.level.value === value, options);
}

/** Denies events outside the two levels. Those from `min` to `max` go on to the next filter. */
export function levelRange(min: LevelInput, max: LevelInput, options?: MatchOptions): Filter {
  const lowest = toLevel(min, 'min').value;
  const highest = toLevel(max, 'max').value;
  return matchFilter(({ level }) => level.value >= lowest && level.value <= highest, {
    onMatch: 'neutral',
    onMismatch: 'deny',
    ...options,
  });
}

/** Matches events of that logger and of those below it. */
export function loggerMatch(name: string, options?: MatchOptions): Filter {
  checkType('name', name ?? null, 'string');
  return matchFilter(({ logger }) => logger === name || logger.startsWith(`${name}.`), options);
}

/** Matches events whose message holds the text, or matches the expression. */
export function stringMatch(text: string | RegExp, options?: MatchOptions): Filter {
  if (typeof text === 'string')
    return matchFilter(({ message }) => message.includes(text), options);
  if (!text?.exec) invalid('text', text, 'a string or a RegExp');
  return matchFilter(({ message }) => message.search(text) >= 0, options);
}

/** Matches events whose MDC has that value under the key, compared as text, or any value. */
export function mdcMatch(key: string, value?: MdcValue | RegExp, options?: MatchOptions): Filter {
  checkType('key', key ?? null, 'string');
  return matchFilter((event) => {
    const text = mdcText(event, key);
    if (text === undefined) return value === null;
    return value instanceof RegExp
      ? text.search(value) >= 0
      : value === undefined || text === `${value}`;
  }, options);
}

/** Ends a chain, so that only what an earlier filter accepted gets through. */
export function denyAll(): Filter {
  return () => 'deny';
}
