import { invalid } from '../options/check.js';
import type { Layout } from '../record/layout.js';
import type { Conversion, Converter } from './conversions.js';
import { errorText } from './error-lines.js';
import type { OnProblem } from './timestamp.js';

/** One flavour of the pattern language. */
export interface Dialect {
  /** By their space-separated names. */
  conversions: Readonly<Record<string, Conversion>>;
  /** How many `{options}` the word takes. Any further braces are text. */
  optionCount?(word: string): number;
}

const MAX_PATTERN_CHARS = 4000;
const MAX_WIDTH = 10_000;
const LOCATION_WORDS = /^([CFlLM]|class|file|line|method)$/;

/** Like log4j, cuts from the left, and pads only what was not cut. */
function fitted(convert: Converter, leftAlign: boolean, least: number, most: number): Converter {
  if (!least && most === Infinity) return convert;
  return (event) => {
    const text = convert(event);
    // Java writes a ? for the half of a character that a cut leaves.
    if (text.length > most) return text.slice(text.length - most).replace(/^[\udc00-\udfff]/, '?');
    return leftAlign ? text.padEnd(least) : text.padStart(least);
  };
}

/** Turns a conversion pattern into a layout. What is broken goes to `onProblem` and stays text. */
export function compilePattern(pattern: string, dialect: Dialect, onProblem: OnProblem): Layout {
  if (pattern.length > MAX_PATTERN_CHARS) {
    invalid('the length of pattern', pattern.length, `at most ${MAX_PATTERN_CHARS}`);
  }
  const known = Object.entries(dialect.conversions)
    .flatMap(([names, conversion]) => names.split(' ').map((word) => ({ word, conversion })))
    .sort((one, other) => other.word.length - one.word.length);
  const pieces: (string | Converter)[] = [];
  const words = new Set<string>();
  const token = /[^%]+|%%|%(-*)(\d*)(?:\.(\d*))?/y;

  for (let match; (match = token.exec(pattern));) {
    const [text, minus, least, most] = match;
    if (minus === undefined) {
      pieces.push(text === '%%' ? '%' : text);
      continue;
    }
    let at = token.lastIndex;
    const found = known.find(({ word }) => pattern.startsWith(word, at));
    if (!found || most === '' || +least! > MAX_WIDTH) {
      const broken = pattern.slice(match.index, (token.lastIndex = at + 1));
      onProblem(`"${broken}" at position ${match.index + 1} is not a conversion`);
      pieces.push(broken);
      continue;
    }
    const { word, conversion } = found;
    const options: string[] = [];
    at += word.length;
    while (pattern[at] === '{' && options.length < (dialect.optionCount?.(word) ?? Infinity)) {
      const end = pattern.indexOf('}', at);
      if (end < 0) {
        onProblem(`the "{" at position ${at + 1} is not closed`);
        break;
      }
      options.push(pattern.slice(at + 1, end));
      at = end + 1;
    }
    token.lastIndex = at;
    words.add(word);
    pieces.push(fitted(conversion(options, onProblem), !!minus, +least!, +(most ?? Infinity)));
  }
  if (!words.has('throwable')) pieces.push(errorText);

  const layout: Layout = (event) => {
    let line = '';
    for (const piece of pieces) line += typeof piece === 'string' ? piece : piece(event);
    return line;
  };
  layout.needsLocation = [...words].some((word) => LOCATION_WORDS.test(word));
  return layout;
}
