import { FAILED_STEP, isEmptyJson, isEvidence, isReason } from './evidence.js';
import { isError } from './is-error.js';
import { CONTEXT_CHARS, MASK } from './mask.js';
import type { Redactor } from './redactor.js';
import { serialise } from './serialise.js';

/** A text's last word, what joins it to a value, and the value's placeholder. */
const LAST_WORD = /(?:^|[^\w-])(\w[\w-]*?)(?: is)? ?(:|=|[=-]>)? *(%\w|{})?$/;

/** Masks an argument whose key is the end of the one before it: `log.info('password:', value)`. */
export function maskArgument(before: unknown, value: unknown, redactor: Redactor): unknown {
  if (typeof before !== 'string' || value == null) return value;
  const isObject = typeof value === 'object';
  // An object follows most messages, so these must cost little.
  if (isObject && !before.trimEnd().endsWith(':') && !/^\w+s$/.test(before)) return value;

  const { isSecret } = redactor;
  const end = before.slice(-CONTEXT_CHARS);
  const [, word = '', colon, placeholder] = LAST_WORD.exec(end) ?? [];
  const key = word === 'Bearer' ? 'token' : word;
  // An earlier placeholder takes this argument.
  if (!isSecret(key) || (placeholder && /%\w|{}/.test(before.slice(0, -2)))) return value;
  const label = end.slice(0, end.lastIndexOf(word) + word.length).toLowerCase();

  if (isObject) {
    // "got tokens:" comes before the secrets, and "refreshing the token:" before details.
    const holdsSecrets = !label.includes(' ') || (label.endsWith('s') && !FAILED_STEP.test(label));
    const stays = !holdsSecrets || isError(value) || isEmptyJson(serialise(value, redactor).json);
    return stays ? value : MASK;
  }
  const text = typeof value === 'function' ? '' : String(value).slice(0, CONTEXT_CHARS);
  // With no colon the word must end with the secret's name, unlike the event "password-changed".
  const isEventName = !colon && isSecret(key.slice(0, -2));
  return isEventName || isEvidence(key, text) || isReason(label, text) ? value : MASK;
}
