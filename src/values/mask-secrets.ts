import { attempt } from '../platform/attempt.js';
import { isEvidence } from './evidence.js';
import { decode, maskByKey } from './mask-by-key.js';
import { maskByShape } from './mask-by-shape.js';
import { MASK, withoutTrailer } from './mask.js';
import type { SecretTest } from './secret-keys.js';

/** What to mask. */
export interface Rules {
  isSecret: SecretTest;
  /** The app's own, each with the flag `g`. */
  patterns: readonly RegExp[];
}

/** A URL in a parameter of a URL in a parameter, and so on. What lies deeper is masked unseen. */
const MAX_ENCODINGS = 4;

const SIGN_OF_A_KEY = /[%:<=]/;
const MULTIPART_FIELD =
  /(form-data; ?name=\\*"?([^\s";\\]{1,200})[^]{0,200}?(?:\r?\n|\\{1,4}r\\{1,4}n){2})([^]*?)(?=(?:\r?\n|\\{1,4}r\\{1,4}n)--|$)/gi;
const XML_ELEMENT = /(<(?:\w+:)?([\w.-]+)(?: [^<>]*)?>)((?:<!\[CDATA\[)?[^<]+)(?=<\/)/g;
const WORD = /[^\s"#&;=?]+/g;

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

/** The text without its secrets: the values of secret keys, known shapes, and the app's patterns. */
export function maskSecrets(original: string, rules: Rules, encodings = 0): string {
  const { isSecret, patterns } = rules;
  let text = original;
  for (const pattern of patterns) text = text.replace(pattern, MASK);
  if (!SIGN_OF_A_KEY.test(text)) return maskByShape(text);

  const maskField = (field: string, opening: string, key: string, value: string): string =>
    isSecret(key) && !isEvidence(key, value) ? opening + MASK : field;
  if (text.includes('-data;')) text = text.replace(MULTIPART_FIELD, maskField);
  if (text.includes('</')) text = text.replace(XML_ELEMENT, maskField);
  text = maskByKey(maskByShape(text), isSecret);
  if (text.includes('%')) text = text.replace(WORD, (word) => maskEncoded(word, rules, encodings));
  return text;
}
