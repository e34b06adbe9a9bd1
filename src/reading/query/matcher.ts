import { LinearRegex } from '../regex/linear-regex.js';
import { literal, prefilter } from './find-text.js';

export { prefilter };

/** Finds text or a regular expression, in any letter case. */
export interface Matcher {
  /** False if a record's JSON shows, unparsed, that the record cannot match. */
  mayMatch(line: string): boolean;
  /** True if a record's JSON shows, unparsed, that the record matches. */
  mustMatch?(line: string): boolean;
  test(text: string): boolean;
  /** Says why, once it has given up and matches nothing more. */
  fault?(): string | undefined;
  spans(text: string): [start: number, end: number][];
}

const TOO_COSTLY = 'The expression takes too long: use * or + in place of large counts';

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
  if (isRegex) {
    const regex = new LinearRegex(text);
    return {
      mayMatch: () => true,
      test: (t) => regex.test(t),
      spans: (t) => regex.spans(t),
      fault: () => (regex.hasGivenUp ? TOO_COSTLY : undefined),
    };
  }
  const once = literal(text);
  const all = literal(text, 'gi');
  return {
    mayMatch: prefilter(text),
    mustMatch: shortcut(text),
    test: (t) => once.test(t),
    spans: (t) => Array.from(t.matchAll(all), ({ index }) => [index, index + text.length]),
  };
}
