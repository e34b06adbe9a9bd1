import { asText, type Fields } from '../json-values.js';

/** The MDC keys that apps name their user with, the most telling first. */
const USER_KEYS = [
  /^user$/i,
  /^(end)?user[-_.]?(id|name|email)$/i,
  /^(uid|login|e-?mail|(account|customer|member|client)([-_.]?id)?)$/i,
];

/** An MDC entry that names a user. */
export interface User {
  key: string;
  value: string;
}

/** The user that an MDC names, if it has one of the usual keys. */
export function userOf(mdc: Fields = {}): User | undefined {
  const keys = Object.keys(mdc).filter((key) => asText(mdc[key] ?? ''));
  const key = USER_KEYS.map((form) => keys.find((each) => form.test(each))).find(Boolean);
  return key === undefined ? undefined : { key, value: asText(mdc[key]) };
}
