import { checkDatePattern } from '../../options/check-date-pattern.js';
import {
  COUNT_KEYS,
  countRules,
  DATED_KEYS,
  type DatedCountOptions,
  PLACE_KEYS,
  placedPattern,
  type PlaceOptions,
} from './archive-options.js';
import type { NamingPolicy } from './policy.js';

/** The options of `datedNames`. */
export interface DatedNamesOptions extends DatedCountOptions, PlaceOptions {
  /** The default is `"'.'yyyy-MM-dd"`. */
  datePattern?: string;
}

/** `app.log.2026-01-05`. Further archives of the same date also get a number. */
export function datedNames(options: DatedNamesOptions = {}): NamingPolicy {
  const keys = `datePattern ${COUNT_KEYS} ${DATED_KEYS} ${PLACE_KEYS}`;
  const rules = countRules('datedNames', options, keys);
  const { datePattern = "'.'yyyy-MM-dd", beforeExtension } = options;
  checkDatePattern('datePattern', datePattern);
  return (file) => ({
    ...rules,
    datePattern,
    fileNamePattern: placedPattern(file, beforeExtension ? '%D%I' : '%D', options),
  });
}
