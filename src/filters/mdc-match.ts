import { mdcText } from '../layouts/mdc-text.js';
import type { MdcValue } from '../loggers/mdc.js';
import { checkType } from '../options/check.js';
import type { Filter } from '../record/filter.js';
import { matchFilter, type MatchOptions } from './match-filter.js';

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
