import {
  COUNT_KEYS,
  type CountOptions,
  countRules,
  PLACE_KEYS,
  placedPattern,
  type PlaceOptions,
} from './archive-options.js';
import type { NamingPolicy } from './policy.js';

/** The options of `numberedNames`. */
export type NumberedNamesOptions = CountOptions & PlaceOptions;

/** `app.log.1`, `app.log.2` and so on. */
export function numberedNames(options: NumberedNamesOptions = {}): NamingPolicy {
  const rules = countRules('numberedNames', options, `${COUNT_KEYS} ${PLACE_KEYS}`);
  return (file) => ({ ...rules, fileNamePattern: placedPattern(file, '.%i', options) });
}
