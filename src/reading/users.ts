// Who a record is about. Apps name their users under different MDC keys, which all mean a person.
import { isObject } from './json-values.js';

/** In lower case and without separators, the most lasting first. */
const USER_KEYS = ['user', 'userid', 'enduserid', 'uid', 'username', 'email', 'useremail'];
/** Of an object under `user`. */
const USER_MEMBERS = ['id', 'username', 'email'];
const MAX_NAME_CHARS = 320;
const MAX_NAMES = 8;
const MAX_KEY_CHARS = 16;
const MAX_REMEMBERED = 1000;

/** Every record's keys pass through here, and an app has few. */
const ranks = new Map<string, number>();

function rankOf(key: string): number {
  if (key.length > MAX_KEY_CHARS) return -1;
  const known = ranks.get(key);
  if (known !== undefined) return known;
  const rank = USER_KEYS.indexOf(key.toLowerCase().replace(/[-_.]/g, ''));
  if (ranks.size < MAX_REMEMBERED) ranks.set(key, rank);
  return rank;
}

/** Whether the key is one of the usual ones for a user, such as `user`, `user_id` or `email`. */
export const isUserKey = (key: string): boolean => rankOf(key) >= 0;

/** Whether that MDC condition names a person. An object's JSON is compared exactly. */
export const namesUser = ([key, value]: [string, string]): boolean =>
  isUserKey(key) && !!value && !/^[[{]/.test(value) && value.length <= MAX_NAME_CHARS;

/** Every name that the MDC has for its user, the most lasting first. */
export function userNamesOf(mdc: unknown): string[] {
  if (!isObject(mdc)) return [];
  const keys = Object.keys(mdc).filter(isUserKey);
  const names: string[] = [];
  for (const key of keys.length > 1 ? keys.sort((a, b) => rankOf(a) - rankOf(b)) : keys) {
    const own = mdc[key];
    for (const value of isObject(own) ? USER_MEMBERS.map((member) => own[member]) : [own]) {
      const name = typeof value === 'string' || typeof value === 'number' ? String(value) : '';
      if (name && name.length <= MAX_NAME_CHARS && names.length < MAX_NAMES) names.push(name);
    }
  }
  return names;
}

/** The user that the MDC names, if any. */
export const userOf = (mdc: unknown): string | undefined => userNamesOf(mdc)[0];
