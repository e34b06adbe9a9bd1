// What all ways of masking share.

/** What stands in place of a secret. */
export const MASK = '[REDACTED]';

/** What follows a URL or a value in a stack frame, a sentence or JSON. A mask's `]` is no part of it. */
const TRAILER = /(\[REDACTED])?(:\d{1,9}:\d{1,9})?[)'.,;\\\]}]{0,7}$/;
/** What stands under a secret key when the secret is missing, or when only its state is told. */
const NO_SECRET =
  /^((\w+ )?(null|undefined)|true|false|none|missing|present|empty|required|invalid|expired|include|omit|same-origin|bearer ?|\[(REDACTED]|object( Object])?)|[\0-/:-@[-`{-~]{0,3})$/i;
/** A member of an object or an array that has no value, or the punctuation between members. */
const EMPTY_JSON = /"[^"]*":|""|null|false|[\s,[\]{}]/g;

export const withoutTrailer = (word: string): string => word.replace(TRAILER, '$1');

/**
 * Whether the value of a secret key is evidence, and no secret. A mask in its place would make a
 * missing token look present.
 */
export function isEvidence(key: string, value: string): boolean {
  // A language model's tokens are counted.
  return NO_SECRET.test(value) || (/tokens$/i.test(key) && /^\d+$/.test(value));
}

/** Whether the JSON of an object or an array has nothing in it but missing values. */
export const isEmptyJson = (json: string): boolean => !json.replace(EMPTY_JSON, '');
