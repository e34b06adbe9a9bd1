// As grep does, a scan looks for a pattern in the raw bytes, and parses only the lines that have it.
import { LEVEL_VALUES } from '../../reading/levels.js';
import { escapeRegex } from '../../reading/query/find-text.js';
import { INFO } from '../../record/level.js';
import type { Filter } from '../search/fact-source.js';

/** Characters that JSON may write as escapes, or that a search may find between two values. */
const UNRELIABLE = /[="\\/\p{Cc}\p{Cs}\ufffd]/u;
/** No letter past this one has a second case. */
const LAST_CASED_LETTER = 0x1e943;
const MAX_WORD_CHARS = 64;

let casedLetters: string | undefined;

/** The letters that a search in any case takes for this one, such as σ, ς and Σ. */
function casesOf(letter: string): string[] {
  casedLetters ??= Array.from({ length: LAST_CASED_LETTER + 1 }, (_, code) =>
    String.fromCodePoint(code),
  )
    .join('')
    .replace(/\P{Cased}/gu, '');
  return casedLetters.match(new RegExp(letter, 'giu')) ?? [letter];
}

/** The text's UTF-8, with a character for each byte. */
const asBytes = (text: string): string => Buffer.from(text).toString('latin1');

/** A pattern for the longest part of the text that JSON writes as it is. */
function wordPattern(text: string): string {
  const longest = text.split(UNRELIABLE).reduce((a, b) => (b.length > a.length ? b : a));
  const word = [...longest].slice(0, MAX_WORD_CHARS).join('');
  const inAnyCase = (letter: string): string => `(?:${casesOf(letter).map(asBytes).join('|')})`;
  return escapeRegex(word).replace(/\P{ASCII}/gu, inAnyCase);
}

/** An MDC value that is an object may be spaced in any way, so its key is looked for. */
const mdcWord = ([key, value]: [string, string]): string => (/^[[{]/.test(value) ? key : value);

/**
 * A pattern that every matching record's line has, unless the line holds `\u` escapes. It is for
 * lines that are read as Latin-1. `sessions` are those that can match, where they are few.
 */
export function linePattern(filter: Filter, sessions?: readonly string[]): RegExp | undefined {
  const { text, mdc, loggers, version, environment, app, level } = filter;
  // A level of an unknown name counts as INFO.
  const levels = [...LEVEL_VALUES].filter(
    ([, value]) => level && level.value > INFO.value && value >= level.value,
  );
  // Each choice lists words of which a line needs one. The first is likely to be the rarest.
  const choices = [
    [text],
    ...mdc.map((pair) => [mdcWord(pair)]),
    sessions,
    levels.map(([name]) => name),
    loggers,
    ...[[version], [environment], [app]],
  ];
  for (const words of choices) {
    const patterns = words?.map((word) => wordPattern(word ?? '')) ?? [];
    if (patterns.length && patterns.every(Boolean)) return new RegExp(patterns.join('|'), 'gi');
  }
  return undefined;
}

function* startsOfLinesWith(pattern: RegExp, text: string): Generator<number> {
  pattern.lastIndex = 0;
  for (let match = pattern.exec(text); match; match = pattern.exec(text)) {
    yield text.lastIndexOf('\n', match.index) + 1;
    pattern.lastIndex = text.indexOf('\n', match.index) + 1 || text.length;
  }
}

const ESCAPE = /\\u/g;
const ANY_LINE = /[^\n]/g;

/** Where the lines start that may match, in order. With no pattern, that is all of them. */
export function candidateLines(bytes: Buffer, pattern: RegExp | undefined): number[] {
  const text = bytes.toString('latin1');
  const starts = [...startsOfLinesWith(pattern ?? ANY_LINE, text)];
  if (!pattern || !text.includes('\\u')) return starts;
  return [...new Set([...starts, ...startsOfLinesWith(ESCAPE, text)])].sort((a, b) => a - b);
}

const SESSION_KEY = '"session"';
const PLAIN_VALUE = /:"([^"\\]*)"/y;

/** The line's session, if that shows without parsing. Its data may have a key of the same name. */
export function sessionOfLine(line: string): string | undefined {
  const valueAt = line.indexOf(SESSION_KEY) + SESSION_KEY.length;
  if (line.includes(SESSION_KEY, valueAt) || line.includes('\\u')) return undefined;
  PLAIN_VALUE.lastIndex = valueAt;
  return PLAIN_VALUE.exec(line)?.[1];
}
