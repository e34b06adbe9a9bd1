import { checkType } from '../options/check.js';
import type { Filter } from '../record/filter.js';
import { matchFilter, type MatchOptions } from './match-filter.js';

/** Matches events of that logger and of those below it. */
export function loggerMatch(name: string, options?: MatchOptions): Filter {
  checkType('name', name ?? null, 'string');
  return matchFilter(({ logger }) => logger === name || logger.startsWith(`${name}.`), options);
}
