import { getBOMEncoding } from '@exodus/bytes/encoding-lite.js';

/**
 * Decodes the pieces of a text that begins with `start`, by the rule of the Encoding Standard: a
 * byte-order mark decides, then `encoding`. A byte that doesn't fit becomes U+FFFD.
 *
 * Nothing is guessed, because a log is mostly ASCII and detectors misread it in silence: chardet
 * takes a UTF-8 "café" for Latin-1, and it and jschardet take a Russian line for a Western one.
 * @throws RangeError for an unknown encoding.
 */
export function textDecoder(start: Uint8Array, encoding = 'utf-8'): (piece?: Uint8Array) => string {
  const decoder = new TextDecoder(getBOMEncoding(start) ?? encoding);
  // Except as a stream, Node 20 reads Windows-1252 as Latin-1. A call with no piece ends the text.
  return (piece) => decoder.decode(piece, { stream: !!piece });
}
