import { BadFile } from './limits.js';

/** By its byte-order mark, or else by the zero byte that UTF-16 puts beside JSON's first character. */
function encodingOf([first, second]: Uint8Array): string {
  if ((first === 0xff && second === 0xfe) || (first && second === 0)) return 'utf-16le';
  if ((first === 0xfe && second === 0xff) || (first === 0 && second)) return 'utf-16be';
  return 'utf-8';
}

/** UTF-8 or UTF-16 as text, without a byte-order mark. `onInvalid` hears of bytes that are neither. */
export async function* decodeText(
  pieces: AsyncIterable<Uint8Array>,
  onInvalid?: () => void,
): AsyncGenerator<string> {
  let decoder: TextDecoder | undefined;
  let strict: TextDecoder | undefined;
  let start = new Uint8Array();
  for await (let bytes of pieces) {
    if (!decoder) {
      if (start.length) bytes = new Uint8Array([...start, ...bytes]);
      if (bytes.length < 2) {
        start = bytes.slice();
        continue;
      }
      if (bytes[0] === 0xff && bytes[1] === 0xfe && bytes[2] === 0 && bytes[3] === 0) {
        throw new BadFile('is in UTF-32: save it as UTF-8');
      }
      decoder = new TextDecoder(encodingOf(bytes));
      if (onInvalid) strict = new TextDecoder(decoder.encoding, { fatal: true });
    }
    try {
      strict?.decode(bytes, { stream: true });
    } catch {
      strict = undefined;
      onInvalid?.();
    }
    yield decoder.decode(bytes, { stream: true });
  }
  yield decoder ? decoder.decode() : new TextDecoder().decode(start);
}
