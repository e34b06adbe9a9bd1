import { attempt } from '../platform/attempt.js';
import { Log4jError } from './problems.js';

/** The text of a file, or its bytes. */
export type Log4jSource = string | ArrayBuffer | ArrayBufferView;

export const MAX_SOURCE_BYTES = 1024 * 1024;

export function checkSourceSize(bytes: number): void {
  if (bytes > MAX_SOURCE_BYTES) throw new Log4jError('the file is larger than the limit of 1 MB');
}

/** UTF-8, or else Latin-1. Each line is judged alone, so that one stray byte cannot spoil the rest. */
function decodeUnmarked(bytes: Uint8Array): string {
  const utf8 = new TextDecoder('utf-8', { fatal: true });
  const latin1 = new TextDecoder('windows-1252');
  let text = '';
  for (let start = 0; start < bytes.length;) {
    const line = bytes.subarray(start, (start = bytes.indexOf(0x0a, start) + 1 || bytes.length));
    text += attempt(() => utf8.decode(line)) ?? latin1.decode(line);
  }
  return text;
}

function decodeBytes(bytes: Uint8Array): string {
  const as = (encoding: string): string => new TextDecoder(encoding).decode(bytes);
  const [first, second] = bytes;
  // Without a byte-order mark, UTF-16 shows in the zero half of the first character.
  if ((first === 0xff && second === 0xfe) || (first && second === 0)) return as('utf-16le');
  if ((first === 0xfe && second === 0xff) || (first === 0 && second)) return as('utf-16be');
  const start = String.fromCharCode(...bytes.subarray(0, 200));
  const declared = /^\s*<\?xml[^>]*encoding\s*=\s*["'](?!utf|us-ascii)([\w.:-]+)/i.exec(start)?.[1];
  if (!declared) return decodeUnmarked(bytes);
  const text = attempt(() => as(declared));
  if (text === undefined) throw new Log4jError(`the encoding "${declared}" is unknown`, 1);
  return text;
}

/** The source as text with `\n` for each line ending, and no byte-order mark. */
export function decode(source: Log4jSource): string {
  let text: string;
  if (typeof source === 'string') {
    checkSourceSize(source.length);
    checkSourceSize(new Blob([source]).size);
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
