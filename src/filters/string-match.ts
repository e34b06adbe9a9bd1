import { invalid } from '../options/check.js';
import type { Filter } from '../record/filter.js';
import { matchFilter, type MatchOptions } from './match-filter.js';

/** Matches events whose message holds the text, or matches the expression. */
export function stringMatch(text: string | RegExp, options?: MatchOptions): Filter {
  if (typeof text === 'string')
    return matchFilter(({ message }) => message.includes(text), options);
  if (!text?.exec) invalid('text', text, 'a string or a RegExp');
  return matchFilter(({ message }) => message.search(text) >= 0, options);
}
