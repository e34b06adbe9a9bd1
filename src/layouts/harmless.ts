// Control characters but tab and line feed, and the marks that reverse the direction of text.
// eslint-disable-next-line no-control-regex
const HARMFUL = /[\0-\x08\x0b-\x1f\x7f-\x9f\u2028\u2029\u202a-\u202e\u2066-\u2069]/g;

/** Spells out whatever a terminal would obey, as `\u001b`. JSON stays JSON, of the same value. */
export function harmless(text: string): string {
  return text.replace(HARMFUL, (mark) => `\\u${mark.charCodeAt(0).toString(16).padStart(4, '0')}`);
}
