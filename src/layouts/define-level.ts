import { checkCount, invalid } from '../options/check.js';
import { toLevel } from '../options/to-level.js';
import { attempt } from '../platform/attempt.js';
import { pageState } from '../platform/page-state.js';
import type { Level } from '../record/level.js';

/**
 * Adds a level for `log.log(level, …)`, thresholds and configuration files. The standard values are
 * TRACE 5,000, DEBUG 10,000, INFO 20,000, WARN 30,000, ERROR 40,000 and FATAL 50,000.
 */
export function defineLevel(name: string, value: number): Level {
  if (typeof name !== 'string' || !/^[a-z]\w{0,31}$/i.test(name)) {
    invalid("a level's name", name, 'a word of up to 32 letters and digits');
  }
  checkCount("a level's value", value ?? null);
  const known = attempt(() => toLevel(name));
  if (known && known.value !== value)
    invalid(`the value of ${known.name}`, value, `${known.value}`);
  if (known) return known;
  const level = { name: name.toUpperCase(), value };
  pageState().customLevels.push(level);
  return level;
}
