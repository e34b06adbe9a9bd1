import { toLevel } from '../options/to-level.js';
import type { Filter } from '../record/filter.js';
import type { LevelInput } from '../record/level.js';
import { matchFilter, type MatchOptions } from './match-filter.js';

/** Matches events of exactly that level. */
export function levelMatch(level: LevelInput, options?: MatchOptions): Filter {
  const { value } = toLevel(level);
  return matchFilter((event) => event.level.value === value, options);
}
