import { textDecoder } from '../../platform/text-decoder.js';

/** Of random or compressed bytes, a tenth are control characters. */
const MAX_CONTROL_SHARE = 0.02;
// eslint-disable-next-line no-control-regex
const CONTROL = /[\0-\x06\x0e-\x1a\x1c-\x1f\x7f]/g;
/** What a crash or a truncation leaves in a log. */
const HOLE = /^\0+|\0{16,}/g;

/**
 * Whether a file that begins so is text. Control characters alone don't speak against it, since some
 * protocols use them as separators, and neither do the undecodable bytes of another encoding.
 */
export function isText(head: Uint8Array, encoding?: string): boolean {
  const text = textDecoder(head, encoding)(head).replace(HOLE, '');
  if (text.startsWith('%PDF-')) return false;
  const controlCount = text.match(CONTROL)?.length ?? 0;
  return controlCount <= text.length * MAX_CONTROL_SHARE || !/[\0\ufffd]/.test(text);
}
