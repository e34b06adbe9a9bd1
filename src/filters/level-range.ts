import { toLevel } from '../options/to-level.js';
import type { Filter } from '../record/filter.js';
import type { LevelInput } from '../record/level.js';
import { matchFilter, type MatchOptions } from './match-filter.js';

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
