// Who a record is about. Apps name their users under different MDC keys, which all mean a person.
import { isObject } from '../../reading/json-values.js';

/** In lower case and without separators, the most lasting first. */
const USER_KEYS = ['user', 'userid', 'uid', 'username', 'login', 'email', 'useremail'];
/** Of an object under `user`. */
const USER_MEMBERS = ['id', 'username', 'email'];
const MAX_NAME_CHARS = 320;

const rankOf = (key: string): number => USER_KEYS.indexOf(key.toLowerCase().replace(/[-_.]/g, ''));

/** Whether the key is one of the usual ones for a user, such as `user`, `user_id` or `email`. */
export const isUserKey = (key: string): boolean => rankOf(key) >= 0;

/** Whether that MDC condition names a person. An object's JSON is compared exactly. */
export const namesUser = ([key, value]: [string, string]): boolean =>
  isUserKey(key) && !!value && !/^[[{]/.test(value) && value.length <= MAX_NAME_CHARS;

/** Every name that the MDC has for its user, the most lasting first. */
export function userNamesOf(mdc: unknown): string[] {
  if (!isObject(mdc)) return [];
  return Object.keys(mdc)
    .filter(isUserKey)
    .sort((one, other) => rankOf(one) - rankOf(other))
    .map((key) => mdc[key])
    .flatMap((value) => (isObject(value) ? USER_MEMBERS.map((key) => value[key]) : [value]))
    .filter((value) => typeof value === 'string' || typeof value === 'number')
    .map(String)
    .filter((name) => name && name.length <= MAX_NAME_CHARS);
}

/** The user that the MDC names, if any. */
export const userOf = (mdc: unknown): string | undefined => userNamesOf(mdc)[0];
