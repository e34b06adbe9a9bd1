// eslint-disable-next-line no-control-regex -- these are the characters that JSON must escape
const NEEDS_ESCAPE = /["\\\0-\x1f\ud800-\udfff]/;

/** A string as JSON; faster than `JSON.stringify` for the usual text with nothing to escape. */
export function quote(text: string): string {
  return NEEDS_ESCAPE.test(text) ? JSON.stringify(text) : `"${text}"`;
}
