import { isError } from './is-error.js';
import { SYNTAX_ERROR } from './mask-by-key.js';
import { isEvidence, MASK } from './mask.js';
import type { Redactor } from './redactor.js';

/** A text up to its last word, that word, and its colon. */
const LABEL = /^(.*?([\w-]+))(?: is)? ?([:=])? *$/s;
const MAX_LABEL_CHARS = 40;

/** Masks an argument whose key is the end of the one before it: `log.info('password:', value)`. */
export function maskArgument(before: unknown, value: unknown, { isSecret }: Redactor): unknown {
  if (typeof before !== 'string' || value == null) return value;
  const isObject = typeof value === 'object';
  if (isObject && !before.trimEnd().endsWith(':')) return value;
  const [, label = '', key = '', colon] = LABEL.exec(before.slice(-MAX_LABEL_CHARS)) ?? [];
  if (!isSecret(key) || SYNTAX_ERROR.test(label)) return value;

  // After "Could not refresh the token:" comes a reason, as an object or in several words.
  const isSentence = label !== key;
  if (isObject) return isSentence || isError(value) ? value : MASK;
  const text = typeof value === 'function' ? '' : String(value);
  const isReason = isSentence && text.includes(' ') && /token|authorization/i.test(key);
  // With no colon the word must end with the secret's name, unlike the event "password-changed".
  const isEventName = !colon && isSecret(key.slice(0, -2));
  return isReason || isEventName || isEvidence(key, text) ? value : MASK;
}
