import { invalid } from '../options/check.js';
import type { Entry } from '../record/chunk.js';
import type { LogRecord } from '../record/record.js';

/** A search in two steps, so that most records are turned down without being parsed. */
export interface TextSearch {
  mayMatch(entry: Entry): boolean;
  matches(record: LogRecord): boolean;
}

const literal = (text: string): RegExp => RegExp(text.replace(/[$()*+.?[\\\]^{|}]/g, '\\$&'), 'iu');

/** Searches what was logged, keys included, but not the wire format's own keys, ids and times. */
export function textSearch(text: string | RegExp): TextSearch {
  const isLiteral = typeof text === 'string';
  if (!isLiteral && !(text instanceof RegExp)) invalid('text', text, 'a string or a RegExp');
  const pattern = isLiteral ? literal(text) : text;
  const asJson = isLiteral && literal(JSON.stringify(text).slice(1, -1));

  // Unlike `test`, `search` keeps no position from one record to the next.
  const holds = (value: unknown): boolean =>
    value && typeof value === 'object'
      ? (Array.isArray(value) ? value : Object.entries(value)).some(holds)
      : value !== undefined && String(value).search(pattern) >= 0;

  return {
    mayMatch: ({ source, text }) => !asJson || !source!.wireFormat || asJson.test(text),
    matches: ({ message, ndc, mdc, data, error }) => holds([message, ndc, mdc, data, error]),
  };
}
