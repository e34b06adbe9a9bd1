// Finds `key=value` and `key: value` in URLs, forms, headers, JSON, source code and sentences.
// Text may be cut off, so nothing is parsed. Every search takes linear time.
import { attempt } from '../platform/attempt.js';
import { isEmptyJson, isEvidence, isReason } from './evidence.js';
import { CONTEXT_CHARS, MASK, withoutTrailer } from './mask.js';
import type { SecretTest } from './secret-keys.js';

/**
 * A key of JSON, or else a word with the character before it. What follows is only looked at: the
 * key's closing quote, the `value` of a pair or an HTML tag, and the separator, which is no `==` and not the
 * colon of a URL, a time or a stack frame.
 */
const KEY =
  /(?:"((?:[^"/?\\]|\\u){1,99})(?=\\*"\s*:)|(^|\\n|[\s"'`#&(),/:;<=>?@\\{|}])(?!\d+:)((?:api )?[^\s"'`#&(),/:;<=>?@\\{|}]+))(?=((?:(\\*["'])]?)?(?:,\s*\\*"value\\*"| value| content)?(\s*:(?!\/\/|\d+:\d)\s*| *=> *| += *|=))(?!=))/gi;
/** Not the colon of a URL or a time. A stack frame's line and column are matched to pass over them. */
const SEPARATOR = /:(?:\/\/|\d+(?:\/|:\d+))|([:=])/g;

const OPENING = /\\*["'`]|[[{]/y;
const NESTING = /\\*["'`]|\\+|[[\]{}]/g;
const PARAMETER_VALUE = /(?:[^\s"#&,;]|[,;](?![\w-]+[=:]))*/y;
/** A plain word is seldom a whole password, so the words after it go too. */
const PASSWORD = /(?:[A-Za-z][a-z]* (?=\w)(?![\w-]+[=:]))*(?:[^\s"&,;]|[&,;](?![\w-]+[=:]))*/y;
/** A value that only begins with brackets or quotes, as `{bcrypt}$2a$…` does. */
const REST_OF_VALUE = /[\w!#$%*@-][^\s"&,;]*/y;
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

/** Whether a key may follow. This search is much faster than that for the key itself. */
function hasSeparator(text: string, start: number): boolean {
  let match = matchAt(SEPARATOR, text, start);
  while (match && !match[1]) match = SEPARATOR.exec(text);
  return !!match;
}

function patternOfValue(key: string, isParameter: boolean): RegExp {
  if (isParameter) return PARAMETER_VALUE;
  if (/authorization$/i.test(key)) return CREDENTIALS;
  if (/cookies?$/i.test(key)) return COOKIES;
  return /pass|pwd|secret/i.test(key) ? PASSWORD : WORD;
}

/** The value of a secret key: where it starts, its text, and what is to stand in its place. */
type Finding = [start: number, value: string, masked: string];

function findSecret(text: string, match: RegExpExecArray, isSecret: SecretTest): Finding | void {
  const [whole, jsonKey, before = '', word = '', gap = '', keyQuote = '', separator = ''] = match;
  // "exit code=1" is no URL, but "code=1&state=2" is a form, and "a=1; sid=2" a list of cookies.
  const isForm = !match.index && /^\S*&/.test(text);
  const isInList = match.index ? text[match.index - 1] === ';' : /^\S*;/.test(text);
  const isParameter =
    gap === '=' && (/[#&/;?]/.test(before) || isForm || (isInList && /sess|sid$/i.test(word)));
  const key = decode(jsonKey?.replaceAll('\\u', '%u') ?? word);
  if (!isSecret(key, isParameter)) return;

  const keyEnd = match.index + whole.length;
  const start = keyEnd + gap.length;
  const hasColon = separator.includes(':');
  const label = text.substring(keyEnd - CONTEXT_CHARS, keyEnd).toLowerCase();
  if (hasColon && !keyQuote && isReason(label, text.slice(start, start + CONTEXT_CHARS))) return;

  const opening = !isParameter && matchAt(OPENING, text, start)?.[0];
  if (opening) {
    const nested = nestedValueAt(text, start);
    const rest = opening.endsWith('"') ? '' : matchAt(REST_OF_VALUE, text, start + nested.length);
    const value = nested + (rest ?? '');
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
  const value = withoutTrailer(matchAt(patternOfValue(key, isParameter), text, start)?.[0] ?? '');
  return [start, value, isEvidence(key, value) ? value : keyQuote + MASK + keyQuote];
}

/** Masks the value of each secret key, and searches on from its end. */
export function maskByKey(text: string, isSecret: SecretTest): string {
  let result = '';
  let copiedTo = 0;
  let searchedTo = 0;
  let hasMore = hasSeparator(text, 0);
  while (hasMore) {
    const match = matchAt(KEY, text, searchedTo);
    if (!match) break;
    const [, jsonKey, , , gap = ''] = match;
    searchedTo = KEY.lastIndex;
    // As a rule more keys follow one of JSON, but none follows an error's name.
    hasMore = !!jsonKey || hasSeparator(text, searchedTo + gap.length);
    const finding = findSecret(text, match, isSecret);
    if (!finding) continue;
    const [start, value, masked] = finding;
    result += text.slice(copiedTo, start) + masked;
    copiedTo = start + value.length;
    searchedTo = copiedTo;
  }
  return result + text.slice(copiedTo);
}
