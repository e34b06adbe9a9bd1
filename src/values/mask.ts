// What all ways of masking share.

/** What stands in place of a secret. */
export const MASK = '[REDACTED]';
/** How much text on each side of a key's colon tells a sentence from a secret. */
export const CONTEXT_CHARS = 60;

/** What follows a URL or a value in a stack frame, a sentence or JSON. A mask's `]` is no part of it. */
const TRAILER = /(\[REDACTED])?(:\d{1,9}:\d{1,9})?[)'.,;\\\]}]{0,7}$/;

export const withoutTrailer = (word: string): string => word.replace(TRAILER, '$1');
