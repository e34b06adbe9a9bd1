import { checkOptions } from '../options/check-options.js';
import { maskSecrets, type Rules } from './mask-secrets.js';
import { createSecretTest, matchesKey, type SecretTest } from './secret-keys.js';

/** What to mask besides the usual secret keys, and what to spare. */
export interface RedactOptions {
  /** Keys whose values are masked, at any depth. Text matches a whole key in any letter case. */
  keys?: readonly (string | RegExp)[];
  /**
   * Keys that are no secret, such as `'nextPageToken'`, and the parameters whose values captured
   * URLs keep, such as `'sort'`. Matched as `keys` are.
   */
  allow?: readonly (string | RegExp)[];
  /** What these match is masked in every message and every string value. */
  patterns?: readonly RegExp[];
  /** Sees each remaining key and value, and returns what to log. A message has the key `message`. */
  replace?: (key: string, value: unknown) => unknown;
}

/** A key, ready to be written. */
export interface Label {
  /** What opens an object with this key as its first: `{"key":`. */
  first: string;
  /** What adds it to an object: `,"key":`. */
  later: string;
  secret: boolean;
}

/** The redaction in force. */
export interface Redactor {
  isSecret: SecretTest;
  /** Whether the app has said that the key's value may be logged. */
  isAllowed(key: string): boolean;
  /** Masks as much of the text as a record can hold. The caller cuts it to that. */
  maskText(text: string): string;
  /** Text with no sign of a key or a shape in it needs no `maskText`. */
  sparesPlainText: boolean;
  replace?: RedactOptions['replace'];
  /** The serialiser's cache. */
  labels: Map<string, Label>;
}

/** More than twice what a record holds of one text. */
const MAX_SEARCHED_CHARS = 300_000;

/** No record shows more than the start of a huge text, so the rest is not searched. */
function maskStart(text: string, rules: Rules): string {
  if (text.length <= MAX_SEARCHED_CHARS) return maskSecrets(text, rules);
  const start = maskSecrets(text.slice(0, MAX_SEARCHED_CHARS), rules);
  // The rest only serves to count what is cut. Masking may have moved it into view.
  const isRestInView = start.length < MAX_SEARCHED_CHARS / 2;
  return start + (isRestInView ? '[cut]' : text.slice(MAX_SEARCHED_CHARS));
}

/** The redactor of the `redact` option. */
export function createRedactor(options: RedactOptions | boolean = true): Redactor {
  if (options !== true) checkOptions('redact', options);
  // Some libraries give every object a method `keys` or `replace`.
  const own: RedactOptions = Object.assign(Object.create(null), options);
  const { keys = [], allow = [], patterns = [], replace } = own;
  const isSecret = options ? createSecretTest(keys, allow) : () => false;
  const rules = {
    isSecret,
    patterns: patterns.map((pattern) => RegExp(pattern, pattern.flags.replace(/[gy]/g, '') + 'g')),
  };
  /** A loop logs one message many times, and it is searched only once. */
  let lastWithoutSecrets = '';

  function maskText(text: string): string {
    if (!options || text === lastWithoutSecrets) return text;
    const masked = maskStart(text, rules);
    if (masked === text && text.length <= MAX_SEARCHED_CHARS) lastWithoutSecrets = text;
    return masked;
  }

  return {
    isSecret,
    isAllowed: (key) => !options || matchesKey(allow, key),
    maskText,
    sparesPlainText: !patterns.length,
    replace,
    labels: new Map(),
  };
}
