// Finds secrets inside text: in URLs, headers, and bodies that are JSON, a form, multipart or XML.
// Text may be cut off or stand in a sentence, so nothing is parsed. Every search takes linear time.
import { attempt } from '../platform/attempt.js';

/** What stands in place of a secret. */
export const MASK = '[REDACTED]';

/** Whether a key's value is secret. More keys are when they name a parameter of a URL or a form. */
export type SecretTest = (key: string, isParameter?: boolean) => boolean;

/** What to mask. */
export interface Rules {
  isSecret: SecretTest;
  /** The app's own, each with the flag `g`. */
  patterns: readonly RegExp[];
}

/** Text without any of these holds no key, unless it is a header's. */
const SIGN_OF_A_KEY = /["%<=@]/;
/** A URL in a parameter of a URL in a parameter, and so on. What lies deeper is masked unseen. */
const MAX_ENCODINGS = 4;

const USER_INFO = /(:\\?\/\\?\/|^\/\/)[^\s"/?#\\]+@/g;
/** `key=`, with the character before it. */
const PARAMETER = /(^|[\s"#&'(,/:;=?{])([^\s"#&'(,/:;=?{]+)(?==[^\s#&=])/g;
const PARAMETER_VALUE = /[^\s"#&]*/y;
/** What follows a URL in a stack frame, a sentence or a JSON string. */
const TRAILER = /(:\d{1,9}:\d{1,9})?[)'.,;\\]{0,7}$/;
/** `"key":` or `"key","value":` in JSON, even in a JSON string, and `key: "` as in GraphQL. */
const MEMBER = /"((?:[^"/?\\]|\\u){1,200})\\*"(?:,\s*\\*"value\\*")?\s*:\s*|\b(\w+): ?(?=\\*")/g;
const JSON_TOKEN = /\\+"?|[",[\]{}]/g;
const MULTIPART_FIELD =
  /(form-data; ?name=\\*"?([^\s";\\]{1,200})[^]{0,200}?(?:\r?\n|\\{1,4}r\\{1,4}n){2})[^]*?(?=(?:\r?\n|\\{1,4}r\\{1,4}n)--|$)/gi;
const XML_ELEMENT = /(<(?:\w+:)?([\w.-]+)(?: [^<>]*)?>)(?:<!\[CDATA\[)?[^<]+(?=<\/)/g;
/** Names that only a header has. Prose uses two of them as well, so their values must fit too. */
const HEADER =
  /(?:\b|\\n)(x-[\w-]{1,99}|api-key|(?:set-)?cookie(?=: ?[^\s=]{1,99}=)|(?:proxy-)?authorization(?=: ?(?:basic |bearer |token |[\w+./-]{16}))): ?/gi;
const HEADER_VALUE = /(?:basic |bearer |token )?(?:; |[^\s"'\\])*/iy;
const WORD = /[^\s"#&;=?]+/g;

function decode(text: string): string {
  if (!text.includes('%')) return text;
  return attempt(() => decodeURIComponent(text)) ?? unescape(text);
}

const withoutTrailer = (word: string): string => word.slice(0, word.search(TRAILER));

/** A stretch of text that is to be replaced. */
interface Secret {
  start: number;
  end: number;
  mask: string;
}

/** What a sticky pattern matches at `start`. */
function matchAt(pattern: RegExp, text: string, start: number): string {
  pattern.lastIndex = start;
  return pattern.exec(text)?.[0] ?? '';
}

/** A value with no quotes around it. An empty one hides nothing. */
function bareSecret(start: number, value: string): Secret | undefined {
  return value ? { start, end: start + value.length, mask: MASK } : undefined;
}

/** Masks what `findSecret` finds after each match of `keys`, and searches on from its end. */
function maskValues(
  text: string,
  keys: RegExp,
  findSecret: (key: RegExpExecArray, keyEnd: number) => Secret | undefined,
): string {
  let masked = '';
  let copiedTo = 0;
  keys.lastIndex = 0;
  for (let key = keys.exec(text); key; key = keys.exec(text)) {
    const secret = findSecret(key, keys.lastIndex);
    if (!secret) continue;
    masked += text.slice(copiedTo, secret.start) + secret.mask;
    copiedTo = secret.end;
    keys.lastIndex = secret.end;
  }
  return masked + text.slice(copiedTo);
}

/** The JSON value at `start`. In JSON within JSON, its quotes are written as `\"`, `\\\"` and so on. */
function jsonValueAt(text: string, start: number, quote: string): Secret {
  let depth = 0;
  let isInString = false;
  let end = text.length;
  JSON_TOKEN.lastIndex = start;
  for (let match = JSON_TOKEN.exec(text); match; match = JSON_TOKEN.exec(text)) {
    const [token] = match;
    // An escaped backslash may stand before a closing quote.
    const isQuote = token.endsWith('"') && token.length % (2 * quote.length) === quote.length;
    if (isQuote) isInString = !isInString;
    if (isInString) continue;
    if (token === '{' || token === '[') depth++;
    if (token === '}' || token === ']') depth--;
    if (depth > 0) continue;
    // A string or a list ends with its last token, and a number before the next one.
    end = depth < 0 || token === ',' ? match.index : JSON_TOKEN.lastIndex;
    break;
  }
  return { start, end, mask: quote + MASK + quote };
}

function maskMembers(text: string, isSecret: SecretTest): string {
  return maskValues(text, MEMBER, ([whole, quotedKey, bareKey = ''], keyEnd) => {
    if (!isSecret(quotedKey ? unescape(quotedKey.replace(/\\u/g, '%u')) : bareKey)) return;
    const aroundQuote = quotedKey ? whole.slice(quotedKey.length + 1) : text.slice(keyEnd);
    return jsonValueAt(text, keyEnd, aroundQuote.slice(0, aroundQuote.indexOf('"') + 1));
  });
}

function maskParameters(text: string, isSecret: SecretTest): string {
  return maskValues(text, PARAMETER, ({ 1: before = '', 2: key = '', index }, keyEnd) => {
    // "exit code=1" is no URL, but "code=1&state=2" is a form.
    const isParameter = /[#&;?]/.test(before) || (!index && /^\S*&/.test(text));
    if (!isSecret(decode(key), isParameter)) return;
    const start = keyEnd + 1;
    if (text[start] === '"') return isParameter ? undefined : jsonValueAt(text, start, '"');
    return bareSecret(start, withoutTrailer(matchAt(PARAMETER_VALUE, text, start)));
  });
}

function maskHeaders(text: string, isSecret: SecretTest): string {
  return maskValues(text, HEADER, ({ 1: name = '' }, start) => {
    if (!isSecret(name)) return;
    return bareSecret(start, matchAt(HEADER_VALUE, text, start));
  });
}

/** Looks into a word that is percent-encoded, such as a redirect's URL or JSON in a form. */
function maskEncoded(word: string, rules: Rules, encodings: number): string {
  if (!word.includes('%')) return word;
  const encoded = withoutTrailer(word);
  if (decode(encoded) === encoded) return word;
  const plain = decode(encoded.replace(/\+/g, ' '));
  const masked = encodings < MAX_ENCODINGS ? maskSecrets(plain, rules, encodings + 1) : MASK;
  if (masked === plain) return word;
  return (attempt(() => encodeURIComponent(masked)) ?? MASK) + word.slice(encoded.length);
}

/** The text with the values of its secret keys masked, and all that the app's patterns match. */
export function maskSecrets(original: string, rules: Rules, encodings = 0): string {
  const { isSecret, patterns } = rules;
  let text = original;
  for (const pattern of patterns) text = text.replace(pattern, MASK);
  if (text.includes(':')) text = maskHeaders(text, isSecret);
  if (!SIGN_OF_A_KEY.test(text)) return text;

  const maskField = (field: string, opening: string, key: string): string =>
    isSecret(key) ? opening + MASK : field;
  if (text.includes('-data;')) text = text.replace(MULTIPART_FIELD, maskField);
  if (text.includes('</')) text = text.replace(XML_ELEMENT, maskField);
  if (text.includes('//')) text = text.replace(USER_INFO, `$1${MASK}@`);
  if (text.includes('"')) text = maskMembers(text, isSecret);
  if (text.includes('=')) text = maskParameters(text, isSecret);
  if (text.includes('%')) text = text.replace(WORD, (word) => maskEncoded(word, rules, encodings));
  return text;
}
