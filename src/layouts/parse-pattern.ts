import { invalid } from '../options/check.js';
import type { Conversion } from './conversions.js';
import type { OnProblem } from './timestamp.js';

/** One flavour of the pattern language. */
export interface Dialect<Meaning = Conversion> {
  /** By their space-separated names. */
  conversions: Readonly<Record<string, Meaning>>;
  /** How many `{options}` the word takes. Any further braces are text. */
  optionCount?(word: string): number;
}

/** One `%-5.10word{option}` of a pattern. */
export interface Specifier<Meaning = Conversion> {
  word: string;
  conversion: Meaning;
  options: string[];
  leftAlign: boolean;
  minWidth: number;
  maxWidth: number;
}

const MAX_PATTERN_CHARS = 4000;
const MAX_WIDTH = 10_000;

/** Reads up to `limit` options in braces from `start` on, and says where they end. */
function readOptions(
  pattern: string,
  start: number,
  limit: number,
  onProblem: OnProblem,
): { options: string[]; end: number } {
  const options: string[] = [];
  let at = start;
  while (pattern[at] === '{' && options.length < limit) {
    const closing = pattern.indexOf('}', at);
    if (closing < 0) {
      onProblem(`the "{" at position ${at + 1} is not closed`);
      break;
    }
    options.push(pattern.slice(at + 1, closing));
    at = closing + 1;
  }
  return { options, end: at };
}

/** Takes a pattern apart into text and specifiers. What is broken goes to `onProblem` and stays text. */
export function parsePattern<Meaning>(
  pattern: string,
  dialect: Dialect<Meaning>,
  onProblem: OnProblem,
): (string | Specifier<Meaning>)[] {
  if (pattern.length > MAX_PATTERN_CHARS) {
    invalid('the length of pattern', pattern.length, `at most ${MAX_PATTERN_CHARS}`);
  }
  const longestFirst = Object.entries(dialect.conversions)
    .flatMap(([names, conversion]) => names.split(' ').map((word) => ({ word, conversion })))
    .sort((one, other) => other.word.length - one.word.length);
  const pieces: (string | Specifier<Meaning>)[] = [];
  const token = /[^%]+|%%|%(-*)(\d*)(?:\.(\d*))?/y;

  for (let match = token.exec(pattern); match; match = token.exec(pattern)) {
    const [text, minus, least, most] = match;
    if (minus === undefined) {
      pieces.push(text === '%%' ? '%' : text);
      continue;
    }
    const wordAt = token.lastIndex;
    const found = longestFirst.find(({ word }) => pattern.startsWith(word, wordAt));
    const minWidth = Number(least);
    if (!found || most === '' || minWidth > MAX_WIDTH) {
      token.lastIndex = wordAt + 1;
      const broken = pattern.slice(match.index, token.lastIndex);
      onProblem(`"${broken}" at position ${match.index + 1} is not a conversion`);
      pieces.push(broken);
      continue;
    }
    const limit = dialect.optionCount?.(found.word) ?? Infinity;
    const { options, end } = readOptions(pattern, wordAt + found.word.length, limit, onProblem);
    token.lastIndex = end;
    const maxWidth = Number(most ?? Infinity);
    pieces.push({ ...found, options, leftAlign: !!minus, minWidth, maxWidth });
  }
  return pieces;
}
