import type { Dialect } from '../layouts/compile-pattern.js';
import { type Conversion, CONVERSIONS, mdcConversion } from '../layouts/conversions.js';
import { mdcEntries } from '../layouts/mdc-text.js';
import { quoted } from './problems.js';

/** PatternLayout's `{n}` keeps the last n parts of a name, and knows no other form. */
const withPrecision =
  (conversion: Conversion): Conversion =>
  ([option], onProblem) => {
    if (option === undefined) return conversion([], onProblem);
    if (/^\+?\d+$/.test(option) && +option > 0) return conversion([`${+option}`], onProblem);
    onProblem(
      `${quoted(option)} is not a positive number; abbreviations need EnhancedPatternLayout`,
    );
    return conversion([], onProblem);
  };

/** PatternLayout: one letter a conversion, so `%level` is the location and then "evel". */
export function classicDialect(): Dialect {
  const conversions: Record<string, Conversion> = { data: CONVERSIONS.data! };
  for (const [names, conversion] of Object.entries(CONVERSIONS)) {
    const letter = /\b\w$/.exec(names)?.[0];
    if (letter) conversions[letter] = /c/i.test(letter) ? withPrecision(conversion) : conversion;
  }
  return { conversions, optionCount: (word) => (/^[cCdX]$/.test(word) ? 1 : 0) };
}

const javaHash = (text: string): number =>
  text.split('').reduce((hash, unit) => (hash * 31 + unit.charCodeAt(0)) | 0, 0) & 0x7fffffff;

/** The order in which Java walks log4j's MDC, a Hashtable of 7 buckets that is cloned for the event. */
const inHashtableOrder: typeof mdcEntries = (event) => {
  const texts = new Map(mdcEntries(event));
  let buckets: string[][] = Array.from({ length: 7 }, () => []);
  const put = (key: string): unknown => buckets[javaHash(key) % buckets.length]!.unshift(key);
  const walk = (): string[] => [...buckets].reverse().flat();
  Object.keys(event.mdc ?? {}).forEach((key, count) => {
    if (count >= Math.floor(buckets.length * 0.75)) {
      const keys = walk();
      buckets = Array.from({ length: buckets.length * 2 + 1 }, () => []);
      keys.forEach(put);
    }
    put(key);
  });
  return walk().map((key) => [key, texts.get(key)!]);
};

/** EnhancedPatternLayout, with the habits that `patternLayout` leaves out. */
export function enhancedDialect(): Dialect {
  return {
    conversions: {
      ...CONVERSIONS,
      'ndc x': () => (event) => event.ndc ?? 'null',
      'properties X': mdcConversion(inHashtableOrder),
    },
  };
}
