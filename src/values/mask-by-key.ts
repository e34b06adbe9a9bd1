// Finds `key=value` and `key: value` in URLs, forms, headers, JSON, source code and sentences.
// Text may be cut off, so nothing is parsed. Every search takes linear time.
import { attempt } from '../platform/attempt.js';
import { isEmptyJson, isEvidence, MASK, withoutTrailer } from './mask.js';
import type { SecretTest } from './secret-keys.js';

/**
 * A key of JSON, or else a word with the character before it. What follows is only looked at: the
 * key's closing quote, the `,"value"` of a pair, and the separator, which is no `==` and not the
 * colon of a URL, a time or a stack frame.
 */
const KEY =
  /(?:"((?:[^"/?\\]|\\u){1,99})(?=\\*"\s*:)|(^|\\n|[\s"'`#&(),/:;<=>?@\\{|}])(?!\d+:)((?:api )?[^\s"'`#&(),/:;<=>?@\\{|}]+))(?=((?:(\\*["'])]?)?(?:,\s*\\*"value\\*")?(\s*:(?!\/\/|\d+:\d)\s*| *=> *| += *|=))(?!=))/gi;
/** A parser's complaint, whose token is a piece of syntax. */
export const SYNTAX_ERROR = /(expected|illegal|unknown) token$/i;
/** Two plain words, or the name of an error: "Could not refresh the token: network is down". */
const SENTENCE = /([A-Za-z][a-z]{0,13}) [a-z]+(?![\w:=-])( [a-z])?|\w{0,30}(?:Error|Exception)\b/y;
/** A password may be a plain word too, but hardly one of these. */
const WORD_AFTER_PASSWORD = /^(\w{0,5}|should|cannot)$/i;

const OPENING = /\\*["'`]|[[{]/y;
const NESTING = /\\*["'`]|\\+|[[\]{}]/g;
const PARAMETER_VALUE = /(?:[^\s"#&,;]|[,;](?![\w-]+[=:]))*/y;
const PASSWORD = /(?:[^\s"&,;]|[,;](?![\w-]+[=:]))*/y;
const WORD = /(?:(?:basic|bearer|token) )?[^\s"&,;]*/iy;
/** A scheme and its credentials, which may be a list with quoted parts. */
const CREDENTIALS =
  /(?:[a-z][\w-]{0,19} +(?:\\*"(?=\w))?)?(?:=\\*"(?![,\]}])[^\n"]*"|, *(?=[\w-]+=)|[^\s"',\\])*/iy;
/** Cookies may hold anything, so they last until their line ends or the string that they stand in. */
const COOKIES =
  /(?=[^\s=]{1,99}=)(?:\{[^\n{}]*}|=\\*"(?![,\]}])[^\n"]*"|(?!\\{1,8}[rn]|\\{0,8}["']([\s),\]}]|$)).)*|[^\s"',]*/y;

export function decode(text: string): string {
  if (!text.includes('%')) return text;
  return attempt(() => decodeURIComponent(text)) ?? unescape(text);
}

/** What a sticky pattern matches at `start`. */
function matchAt(pattern: RegExp, text: string, start: number): RegExpExecArray | null {
  pattern.lastIndex = start;
  return pattern.exec(text);
}

/** The string, object or array at `start`. In JSON within JSON, quotes are `\"`, `\\\"` and so on. */
function nestedValueAt(text: string, start: number): string {
  let depth = 0;
  let quote = '';
  for (let match = matchAt(NESTING, text, start); match; match = NESTING.exec(text)) {
    const [token] = match;
    if (quote) {
      // An escaped backslash may stand before a closing quote.
      const closes = token.endsWith(quote) && token.length % (2 * quote.length) === quote.length;
      if (closes) quote = '';
    } else if ('[{'.includes(token)) depth++;
    else if (']}'.includes(token)) depth--;
    else if (!token.endsWith('\\')) quote = token;
    if (!quote && !depth) return text.slice(start, NESTING.lastIndex);
  }
  return text.slice(start);
}

/** Whether what follows a key and a colon is the rest of a sentence. */
function isSentenceAt(text: string, start: number, key: string): boolean {
  const sentence = matchAt(SENTENCE, text, start);
  if (!sentence) return false;
  const [, word = '', thirdWord] = sentence;
  if (/^(basic|bearer|token|\w*key)$/i.test(word)) return false;
  // A scheme and its credentials are two words, and the first has a capital as a rule.
  if (/authorization$/i.test(key)) return !!thirdWord && !/^[A-Z]/.test(word);
  return !/^pass|pwd/i.test(key) || WORD_AFTER_PASSWORD.test(word);
}

function patternOfValue(key: string, isParameter: boolean): RegExp {
  if (isParameter) return PARAMETER_VALUE;
  if (/authorization$/i.test(key)) return CREDENTIALS;
  if (/cookies?$/i.test(key)) return COOKIES;
  return /pass|pwd/i.test(key) ? PASSWORD : WORD;
}

/** The value of a secret key: where it starts, its text, and what is to stand in its place. */
type Finding = [start: number, value: string, masked: string];

function findSecret(text: string, match: RegExpExecArray, isSecret: SecretTest): Finding | void {
  const [whole, jsonKey, before = '', word = '', gap = '', keyQuote = '', separator = ''] = match;
  // "exit code=1" is no URL, but "code=1&state=2" is a form.
  const isParameter =
    gap === '=' && (/[#&/;?]/.test(before) || (!match.index && /^\S*&/.test(text)));
  const key = decode(jsonKey?.replace(/\\u/g, '%u') ?? word);
  if (!isSecret(key, isParameter)) return;

  const keyEnd = match.index + whole.length;
  const start = keyEnd + gap.length;
  const hasColon = separator.includes(':');
  if (hasColon && SYNTAX_ERROR.test(text.slice(Math.max(keyEnd - 20, 0), keyEnd))) return;

  const opening = !isParameter && matchAt(OPENING, text, start)?.[0];
  if (opening) {
    const value = nestedValueAt(text, start);
    const isString = !'[{'.includes(opening);
    const quote = isString ? opening : keyQuote;
    const content = isString ? value.slice(quote.length).replace(/\\{0,15}["'`]$/, '') : value;
    const stays = isEvidence(key, content) || (!isString && isEmptyJson(value));
    return [start, value, stays ? value : quote + MASK + quote];
  }

  // "POST /token: 401" names a path, and a key at the end of its line has no value.
  if (hasColon && (before === '/' || (!keyQuote && gap.includes('\n')))) return;
  // Names are joined by a bare colon too, as in `python3-jwt:amd64`.
  if (gap === ':' && !/(password|token|key|authorization|cookie|secret|pwd|cv[cv])$/i.test(key))
    return;
  if (hasColon && isSentenceAt(text, start, key)) return;
  const value = withoutTrailer(matchAt(patternOfValue(key, isParameter), text, start)?.[0] ?? '');
  return [start, value, isEvidence(key, value) ? value : keyQuote + MASK + keyQuote];
}

/** Masks the value of each secret key, and searches on from its end. */
export function maskByKey(text: string, isSecret: SecretTest): string {
  let result = '';
  let copiedTo = 0;
  for (let match = matchAt(KEY, text, 0); match; match = KEY.exec(text)) {
    const finding = findSecret(text, match, isSecret);
    if (!finding) continue;
    const [start, value, masked] = finding;
    result += text.slice(copiedTo, start) + masked;
    copiedTo = start + value.length;
    KEY.lastIndex = copiedTo;
  }
  return result + text.slice(copiedTo);
}
