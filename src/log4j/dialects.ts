import type { Dialect } from '../layouts/compile-pattern.js';
import { type Conversion, CONVERSIONS, mdcConversion } from '../layouts/conversions.js';
import { inHashtableOrder } from './mdc-order.js';
import { quoted } from './problems.js';

/** PatternLayout's `{n}` keeps the last n parts of a name, and knows no other form. */
const withPrecision =
  (conversion: Conversion): Conversion =>
  ([option], onProblem) => {
    if (option === undefined) return conversion([], onProblem);
    const parts = /^\+?\d+$/.test(option) ? Number(option) : 0;
    if (parts > 0) return conversion([`${parts}`], onProblem);
    onProblem(
      `${quoted(option)} is not a positive number; abbreviations need EnhancedPatternLayout`,
    );
    return conversion([], onProblem);
  };

/** Ours, which log4j has no letter for. */
const OWN_WORDS = ['data', 'session', 'app', 'browser'];
const TAKES_OPTION = ['c', 'C', 'd', 'X', 'app'];

/** PatternLayout: one letter a conversion, so `%level` is the location and then "evel". */
export function classicDialect(): Dialect {
  const conversions: Record<string, Conversion> = {};
  for (const [names, conversion] of Object.entries(CONVERSIONS)) {
    if (OWN_WORDS.includes(names)) conversions[names] = conversion;
    const letter = /\b\w$/.exec(names)?.[0];
    if (letter) conversions[letter] = /c/i.test(letter) ? withPrecision(conversion) : conversion;
  }
  return { conversions, optionCount: (word) => (TAKES_OPTION.includes(word) ? 1 : 0) };
}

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
