import { invalid } from '../../options/check.js';
import { checkDatePattern } from '../../options/check-date-pattern.js';
import { checkFileName } from '../../options/check-file-name.js';
import { COUNT_KEYS, countRules, DATED_KEYS, type DatedCountOptions } from './archive-options.js';
import type { NamingPolicy } from './policy.js';

/** Names from a pattern with `%d{…}`, `%i` or both, such as `old/app-%d.%i.log.gz`. */
export function patternNames(pattern: string, options: DatedCountOptions = {}): NamingPolicy {
  const rules = countRules('patternNames', options, `${COUNT_KEYS} ${DATED_KEYS}`);
  checkFileName('fileNamePattern', pattern);
  const conversions = [...pattern.matchAll(/%(?:d\{(.+?)\}|d(?!\{)|[i%])?/g)];
  if (conversions.some(([text]) => text === '%') || conversions.every(([text]) => text === '%%')) {
    invalid('fileNamePattern', pattern, 'a name with %d, %d{date pattern} or %i, and %% for a %');
  }
  for (const [, date] of conversions)
    if (date) checkDatePattern('the date of fileNamePattern', date);
  return () => ({ ...rules, fileNamePattern: pattern });
}
