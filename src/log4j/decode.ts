import { attempt } from '../core/trouble.js';
import { Log4jError } from './problems.js';

/** The text of a file, or its bytes. */
export type Log4jSource = string | ArrayBuffer | ArrayBufferView;

export const MAX_SOURCE_BYTES = 1024 * 1024;

export function checkSourceSize(bytes: number): void {
  if (bytes > MAX_SOURCE_BYTES) throw new Log4jError('the file is larger than the limit of 1 MB');
}

function decodeBytes(bytes: Uint8Array): string {
  const as = (encoding: string, fatal = false): string =>
    new TextDecoder(encoding, { fatal }).decode(bytes);
  const [first, second] = bytes;
  // Without a byte-order mark, UTF-16 shows in the zero half of the first character.
  if ((first === 0xff && second === 0xfe) || (first && second === 0)) return as('utf-16le');
  if ((first === 0xfe && second === 0xff) || (first === 0 && second)) return as('utf-16be');
  const start = String.fromCharCode(...bytes.subarray(0, 200));
  const declared = /^\s*<\?xml[^>]*encoding\s*=\s*["'](?!utf|us-ascii)([\w.:-]+)/i.exec(start)?.[1];
  if (!declared) return attempt(() => as('utf-8', true)) ?? as('windows-1252');
  const text = attempt(() => as(declared));
  if (text === undefined) throw new Log4jError(`the encoding "${declared}" is unknown`, 1);
  return text;
}

/** The source as text with `\n` for each line ending, and no byte-order mark. */
export function decode(source: Log4jSource): string {
  let text: string;
  if (typeof source === 'string') {
    checkSourceSize(source.length);
    checkSourceSize(new TextEncoder().encode(source).length);
    text = source;
  } else if (typeof source?.byteLength === 'number') {
    checkSourceSize(source.byteLength);
    text = decodeBytes(
      ArrayBuffer.isView(source)
        ? new Uint8Array(source.buffer, source.byteOffset, source.byteLength)
        : new Uint8Array(source),
    );
  } else {
    throw new Log4jError('the source must be the text of a file, or its bytes');
  }
  if (text.includes('\0')) {
    throw new Log4jError(
      'the file is not text. If it is UTF-16, pass its bytes; save others as UTF-8',
    );
  }
  return text
    .replace(/^\ufeff+/, '')
    .replace(/\r+\n?/g, (ending) => (ending.endsWith('\n') ? '\n' : '\n'.repeat(ending.length)));
}
