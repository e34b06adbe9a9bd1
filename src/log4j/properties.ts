import type { Setting } from './model.js';
import { Log4jError } from './problems.js';
import { isRawWindowsPath } from './store-name.js';

const ESCAPES: Record<string, string> = { n: '\n', r: '\r', t: '\t', f: '\f' };

/** Resolves the backslash escapes that log4j knows in a value of an XML file. `\u` is not one. */
export function unescapeParam(text: string): string {
  if (isRawWindowsPath(text)) return text;
  return text.replace(/\\(.)/gs, (_, escape: string) => ESCAPES[escape] ?? escape);
}

function unescape(text: string, line: number): string {
  if (isRawWindowsPath(text)) return text;
  return text.replace(/\\(u.{0,4}|.)/gs, (_, escape: string) => {
    if (!escape.startsWith('u')) return ESCAPES[escape] ?? escape;
    if (!/^u[\da-f]{4}$/i.test(escape)) {
      throw new Log4jError('\\u needs four hex digits. In a path, write \\\\ or /', line);
    }
    return String.fromCharCode(parseInt(escape.slice(1), 16));
  });
}

const withoutIndent = (line: string): string => line.replace(/^[ \t\f]+/, '');

function continues(line: string): boolean {
  let backslashes = 0;
  while (line[line.length - 1 - backslashes] === '\\') backslashes++;
  return backslashes % 2 === 1;
}

function keyLength(entry: string): number {
  let at = 0;
  while (at < entry.length && !'=: \t\f'.includes(entry.charAt(at))) {
    at += entry[at] === '\\' ? 2 : 1;
  }
  return at;
}

/** Each key with its value, as written. A backslash at the end of a line joins the next one to it. */
function* entriesOf(text: string): Generator<Setting> {
  let unfinished: Setting | undefined;
  let line = 0;
  for (const piece of text.split('\n').map(withoutIndent)) {
    line++;
    const isBlankOrComment = /^($|[#!])/.test(piece);
    if (!unfinished && isBlankOrComment) continue;
    const entry = unfinished ?? { value: '', line };
    unfinished = continues(piece) ? entry : undefined;
    entry.value += unfinished ? piece.slice(0, -1) : piece;
    if (!unfinished) yield entry;
  }
  if (unfinished) yield unfinished;
}

/** Reads the syntax of java.util.Properties. The last of a repeated key counts, in its place. */
export function readProperties(text: string): Map<string, Setting> {
  const properties = new Map<string, Setting>();
  for (const { value: entry, line } of entriesOf(text)) {
    const length = keyLength(entry);
    const key = unescape(entry.slice(0, length), line);
    const value = unescape(entry.slice(length).replace(/^[ \t\f]*[=:]?[ \t\f]*/, ''), line);
    properties.delete(key);
    properties.set(key, { value, line });
  }
  return properties;
}
