import type { LogRecord } from '../../record/record.js';

/** Text as part of a regular expression. */
export const escapeRegex = (text: string): string => text.replace(/[\\^$.*+?()[\]{}|]/g, '\\$&');

/** Finds the text as it is, by default in any letter case. */
export const literal = (text: string, flags = 'i'): RegExp => new RegExp(escapeRegex(text), flags);

/** A quick test of a JSON line: false only if no key or value in it holds `text`. */
export function prefilter(text: string, flags?: string): (line: string) => boolean {
  // The longest part that JSON writes as it is, unless its writer chose \u escapes.
  const parts = text.split(/[="\\/\p{Cc}]/u);
  const longest = parts.reduce((a, b) => (b.length > a.length ? b : a));
  const part = literal(longest, flags);
  return (line) => part.test(line) || line.includes('\\u');
}

/** Searches what was logged, keys included, but not the wire format's own keys, ids and times. */
export function textFinder(text: string | RegExp): (record: LogRecord) => boolean {
  const pattern = typeof text === 'string' ? literal(text, 'iu') : text;
  // Unlike `test`, `search` keeps no position from one record to the next.
  const holds = (value: unknown): boolean =>
    value && typeof value === 'object'
      ? (Array.isArray(value) ? value : Object.entries(value)).some(holds)
      : value !== undefined && String(value).search(pattern) >= 0;
  return ({ message, ndc, mdc, data, error }) => holds([message, ndc, mdc, data, error]);
}
