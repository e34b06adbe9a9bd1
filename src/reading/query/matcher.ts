import { RE2JS } from 're2js';
import { literal, prefilter } from './find-text.js';

/** Finds text or a regular expression, in any letter case. */
export interface Matcher {
  /** False if a record's JSON shows, unparsed, that the record cannot match. */
  mayMatch(line: string): boolean;
  /** True if a record's JSON shows, unparsed, that the record matches. */
  mustMatch?(line: string): boolean;
  test(text: string): boolean;
  spans(text: string): [start: number, end: number][];
}

const MAX_PATTERN_CHARS = 1000;
/** The time that a character takes grows with the number of the program's instructions. */
const MAX_PROGRAM_SIZE = 2000;
const TOO_LARGE = 'The expression repeats too much: use * or +';
const UNSUPPORTED: [syntax: RegExp, message: string][] = [
  [/\(\?<?[=!]/, 'Lookahead and lookbehind are not supported'],
  [/\\(?:[1-9]|k)/, 'Backreferences are not supported'],
  [/repeat count|too large/, TOO_LARGE],
];

/**
 * The platform's own engine can take years on `(a+)+$`, and a strict CSP refuses a worker to stop it
 * in. The time that RE2 takes is linear in the text.
 */
function compile(pattern: string): RE2JS {
  if (pattern.length > MAX_PATTERN_CHARS) {
    throw new Error(`The expression is longer than ${MAX_PATTERN_CHARS} characters`);
  }
  let regex: RE2JS;
  try {
    regex = RE2JS.compile(RE2JS.translateRegExp(pattern), RE2JS.CASE_INSENSITIVE | RE2JS.MULTILINE);
  } catch (cause) {
    const reason = (cause as Error).message.replace('error parsing regexp: ', '');
    const [, message = `Not a regular expression: ${reason.replace(/: `.*/s, '')}`] =
      UNSUPPORTED.find(([syntax]) => syntax.test(`${reason} ${pattern}`)) ?? [];
    throw new Error(message, { cause });
  }
  if (regex.programSize() > MAX_PROGRAM_SIZE) throw new Error(TOO_LARGE);
  return regex;
}

function regexMatcher(pattern: string): Matcher {
  const regex = compile(pattern);
  return {
    mayMatch: () => true,
    test: (text) => regex.test(text),
    spans(text) {
      const spans: [number, number][] = [];
      const found = regex.matcher(text);
      while (found.find())
        if (found.end() > found.start()) spans.push([found.start(), found.end()]);
      return spans;
    },
  };
}

/** A quick test of a JSON line: true only if the message, the MDC or the data holds `text`. */
function shortcut(text: string): Matcher['mustMatch'] {
  if (/["\\]/.test(text)) return;
  const inMessage = String.raw`message":"[^"\\]*?`;
  // Among fields, punctuation could be JSON's own.
  const inFields = /[{}[\],:]|^ | $/.test(text) ? '' : String.raw`|(?:mdc|data)":\{[^{}\\]*?`;
  const pattern = new RegExp(`[{,]"(?:${inMessage}${inFields})${literal(text).source}`, 'i');
  return (line) => pattern.test(line);
}

/** Throws, in words for the user, on a regular expression that cannot be used. */
export function createMatcher(text: string, isRegex: boolean): Matcher {
  if (isRegex) return regexMatcher(text);
  const once = literal(text);
  const all = literal(text, 'gi');
  return {
    mayMatch: prefilter(text),
    mustMatch: shortcut(text),
    test: (t) => once.test(t),
    spans: (t) => Array.from(t.matchAll(all), ({ index }) => [index, index + text.length]),
  };
}
