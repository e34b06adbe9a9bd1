import { checkKeys, checkList, checkType } from '../options/check.js';
import { maskSecrets, type Rules, type SecretTest } from './mask-secrets.js';

/** Text matches a whole key in any letter case, and a pattern any part of it. */
type KeyRules = readonly (string | RegExp)[];

/** What to mask besides the usual secret keys, and what to spare. */
export interface RedactOptions {
  /** Keys whose values are masked, at any depth. Text matches a whole key in any letter case. */
  keys?: readonly (string | RegExp)[];
  /** Keys that are no secret, whatever they look like: `'nextPageToken'`. Matched as `keys` are. */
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

/** The redaction in force. Copies of different releases may share it, so new fields are optional. */
export interface Redactor {
  isSecret: SecretTest;
  /** Masks as much of the text as a record can hold. The caller cuts it to that. */
  maskText(text: string): string;
  /** Text with no sign of a URL or a body in it needs no `maskText`. */
  sparesPlainText?: boolean;
  replace?: RedactOptions['replace'];
  /** The serialiser's cache. */
  labels: Map<string, Label>;
}

/** More than twice what a record holds of one text. */
const MAX_SEARCHED_CHARS = 300_000;

const SECRET_KEY =
  /passw|passphrase|secret(?!ar)|authorization|credential|(api|access|private).?key|card.?number|(token|cookies?|pwd|jwt|cv[cv])$/i;
/** Names that are too common to be secret in data, but carry a credential in a URL. */
const SECRET_PARAMETER =
  /^(code|key|auth|pass|pw|otp|ticket|sid|sig|\w*sess(ion)?_?(id)?)$|(signature|verifier|assertion|token_hint)$/i;

function matches(rules: KeyRules, key: string): boolean {
  return rules.some((rule) =>
    typeof rule === 'string' ? rule.toLowerCase() === key.toLowerCase() : key.search(rule) >= 0,
  );
}

function createSecretTest(keys: KeyRules, allow: KeyRules): SecretTest {
  const inData = [SECRET_KEY, ...keys];
  const inUrl = [SECRET_PARAMETER, ...inData];
  return (key, isParameter) => {
    // Forms name nested fields as in `user[token]`.
    const names = key.split(isParameter ? /[[\].]/ : /[[\]]/);
    const isSecretName = (name: string): boolean =>
      matches(isParameter ? inUrl : inData, name) && !matches(allow, name);
    return (matches(keys, key) || names.some(isSecretName)) && !matches(allow, key);
  };
}

function checkOptions(options: RedactOptions): RedactOptions {
  checkKeys('redact', options, 'keys allow patterns replace');
  // Some libraries give every object a method `keys` or `replace`.
  const own: RedactOptions = Object.assign(Object.create(null), options);
  const isRule = (rule: string | RegExp): unknown => typeof rule === 'string' || rule?.exec;
  checkList('redact.keys', own.keys, 'strings or RegExps', isRule);
  checkList('redact.allow', own.allow, 'strings or RegExps', isRule);
  checkList('redact.patterns', own.patterns, 'RegExps', (pattern) => pattern?.exec);
  checkType('redact.replace', own.replace, 'function');
  return own;
}

/** No record shows more than the start of a huge text, so the rest is not searched. */
function maskStart(text: string, rules: Rules): string {
  if (text.length <= MAX_SEARCHED_CHARS) return maskSecrets(text, rules);
  const start = maskSecrets(text.slice(0, MAX_SEARCHED_CHARS), rules);
  // The rest only serves to count what is cut. Masking may have moved it into view.
  const isRestInView = start.length < MAX_SEARCHED_CHARS / 2;
  return start + (isRestInView ? '[cut]' : text.slice(MAX_SEARCHED_CHARS));
}

/** Checks the `redact` option and gives its redactor. */
export function createRedactor(options: RedactOptions | boolean = true): Redactor {
  const own = checkOptions(typeof options === 'boolean' ? {} : options);
  const { keys = [], allow = [], patterns = [], replace } = own;
  const isSecret = options ? createSecretTest(keys, allow) : () => false;
  const rules = {
    isSecret,
    patterns: patterns.map((pattern) => RegExp(pattern, pattern.flags.replace(/[gy]/g, '') + 'g')),
  };
  return {
    isSecret,
    maskText: (text) => (options ? maskStart(text, rules) : text),
    sparesPlainText: !patterns.length,
    replace,
    labels: new Map(),
  };
}
