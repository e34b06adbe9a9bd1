import { checkKeys, checkList, checkType } from '../options/check.js';

/** What to mask besides the usual secret keys. */
export interface RedactOptions {
  /** Keys whose values are masked, at any depth. Text matches a whole key in any letter case. */
  keys?: readonly (string | RegExp)[];
  /** What these match is masked in every message and every string value. */
  patterns?: readonly RegExp[];
  /** Sees each remaining key and value, and returns what to log. A message has the key `message`. */
  replace?: (key: string, value: unknown) => unknown;
}

/** The redaction in force. */
export interface Redactor {
  isSecret(key: string): boolean;
  maskText(text: string): string;
  replace?: RedactOptions['replace'];
  /** The serialiser's cache: what opens each key's member in JSON, and whether it is secret. */
  labels: Map<string, { first: string; later: string; secret: boolean }>;
}

export const MASK = '[REDACTED]';

const SECRET_KEY =
  /passw|passphrase|secret(?!ar)|authorization|credential|(api|access|private).?key|card.?number|(token|cookies?|pwd|jwt|cv[cv])$/i;

/** Checks the `redact` option and gives its redactor. */
export function createRedactor(options: RedactOptions | boolean = true): Redactor {
  const own = typeof options === 'boolean' ? {} : options;
  checkKeys('redact', own, 'keys patterns replace');
  const { keys = [], patterns = [], replace } = own;
  checkList(
    'redact.keys',
    keys,
    'strings or RegExps',
    (key) => typeof key === 'string' || key?.exec,
  );
  checkList('redact.patterns', patterns, 'RegExps', (pattern) => pattern?.exec);
  checkType('redact.replace', replace, 'function');
  const secretKeys = options ? [SECRET_KEY, ...keys] : [];
  const everywhere = patterns.map((pattern) =>
    RegExp(pattern, pattern.flags.replace(/[gy]/g, '') + 'g'),
  );
  return {
    isSecret: (key) =>
      secretKeys.some((secret) =>
        typeof secret === 'string'
          ? secret.toLowerCase() === key.toLowerCase()
          : key.search(secret) >= 0,
      ),
    maskText: everywhere.length
      ? (text) => everywhere.reduce((masked, pattern) => masked.replace(pattern, MASK), text)
      : (text) => text,
    replace,
    labels: new Map(),
  };
}
