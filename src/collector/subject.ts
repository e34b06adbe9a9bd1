import { checkKeys, invalid } from '../options/check.js';
import type { Subject } from '../protocol/collector-api.js';
import { isObject } from '../reading/json-values.js';

/** Whom an order or an erasure is about: a session, a user, or whoever has all of these MDC values. */
export interface SubjectInput {
  session?: string;
  /** A person, under any of the usual MDC keys. It is short for `mdc: { user }`. */
  user?: string | number;
  /** Such as `{ tenant: 'acme' }`. Values are compared as text. */
  mdc?: Record<string, string | number | boolean>;
}

function toPair([key, value]: [string, unknown]): [string, string] {
  const isPlain = ['string', 'number', 'boolean'].includes(typeof value);
  if (!key) invalid('each key of mdc', key, 'a name');
  if (!isPlain || value === '') invalid(`mdc.${key}`, value, 'text that is not empty, or a number');
  return [key, String(value)];
}

/** Checks a subject. One that names nobody is refused, since as a filter it would match everybody. */
export function toSubject(input: SubjectInput): Subject {
  checkKeys('a subject', input, 'session user mdc');
  const { session, user, mdc = {} } = input;
  if (!isObject(mdc)) invalid('mdc', mdc, 'an object such as { "user": "u-17" }');
  if (user !== undefined && 'user' in mdc)
    invalid('mdc.user', 'both', 'left out when user is given');
  const pairs = Object.entries(user === undefined ? mdc : { user, ...mdc }).map(toPair);
  if (session === undefined ? !pairs.length : !session || typeof session !== 'string') {
    invalid('session', session, "a session's id, unless user or mdc is given");
  }
  return {
    ...(session !== undefined && { session }),
    ...(pairs.length > 0 && { mdc: Object.fromEntries(pairs) }),
  };
}

/** Such as `session k3v9` or `user=u-17`. */
export function describeSubject({ session, mdc = {} }: Subject): string {
  const values = Object.entries(mdc).map(([key, value]) => `${key}=${value}`);
  return [...(session === undefined ? [] : [`session ${session}`]), ...values].join(', ');
}
