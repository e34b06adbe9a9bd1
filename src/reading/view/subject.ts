import { asText, type Fields } from '../json-values.js';
import { isUserKey, userOf as nameOf } from '../users.js';

/** Good enough for a label. Several people may share one, so nothing is ever erased by these. */
const LABEL_KEY = /^(login|(account|customer|member|client)([-_.]?id)?)$/i;

/** An MDC entry that names a user. */
export interface User {
  key: string;
  value: string;
}

/** The user that an MDC names, if it has one of the usual keys. */
export function userOf(mdc: Fields = {}): User | undefined {
  const keys = Object.keys(mdc).filter((key) => asText(mdc[key] ?? ''));
  const name = nameOf(mdc);
  const userKeys = keys.filter(isUserKey);
  const key =
    userKeys.find((each) => asText(mdc[each]) === name) ??
    userKeys[0] ??
    keys.find((each) => LABEL_KEY.test(each));
  return key === undefined ? undefined : { key, value: asText(mdc[key]) };
}
