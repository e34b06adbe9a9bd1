import { textDecoder } from '../../platform/text-decoder.js';

/** Of random or compressed bytes, a tenth are control characters. */
const MAX_CONTROL_SHARE = 0.02;
/** Where all else is text, they may be a protocol's separators. */
const MAX_SEPARATOR_SHARE = 0.3;
// eslint-disable-next-line no-control-regex
const CONTROL = /[\0-\x06\x0e-\x1a\x1c-\x1f\x7f]/g;
/** What a crash or a truncation leaves in a log. */
const HOLE = /^\0+|\0{16,}/g;
/** A log may quote binary data, as from a bad request. A binary file begins with no time. */
// eslint-disable-next-line no-control-regex
const DATED_START = /^[^\0-\x08\x0e-\x1a\ufffd]*\d:\d\d:\d\d/;

/** Whether a file that begins so is text. Undecodable bytes alone may be another encoding's. */
export function isText(head: Uint8Array, encoding?: string): boolean {
  const text = textDecoder(head, encoding)(head).replace(HOLE, '');
  if (text.startsWith('%PDF-')) return false;
  if (DATED_START.test(text)) return true;
  const maxShare = /[\0\ufffd]/.test(text) ? MAX_CONTROL_SHARE : MAX_SEPARATOR_SHARE;
  return (text.match(CONTROL)?.length ?? 0) <= text.length * maxShare;
}
