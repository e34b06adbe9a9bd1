import { checkKeys, invalid } from '../options/check.js';
import type { LogEvent } from '../record/event.js';
import type { Filter } from '../record/filter.js';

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
