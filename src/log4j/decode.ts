import { attempt } from '../platform/attempt.js';
import { textDecoder } from '../platform/text-decoder.js';
import { Log4jError, quoted, type Reporter } from './problems.js';

/** The text of a file, or its bytes. */
export type Log4jSource = string | ArrayBuffer | ArrayBufferView;

/** How bytes are read. */
export interface DecodeOptions {
  /** Such as `windows-1251`. A byte-order mark comes before it. */
  encoding?: string | undefined;
  reporter: Reporter;
}

export const MAX_SOURCE_BYTES = 1024 * 1024;
const DECLARATION_BYTES = 200;
const COMMENT = /^\s*([#!]|<!--)/;

export function checkSourceSize(bytes: number): void {
  if (bytes > MAX_SOURCE_BYTES) throw new Log4jError('the file is larger than the limit of 1 MB');
}

/** What an XML file says of itself. Many say ASCII or UTF-16 after an editor has saved them as UTF-8. */
function declaredEncoding(bytes: Uint8Array): string | undefined {
  const start = String.fromCharCode(...bytes.subarray(0, DECLARATION_BYTES));
  return /^\s*<\?xml[^>]*encoding\s*=\s*["'](?!utf|us-ascii)([\w.:-]+)/i.exec(start)?.[1];
}

function decodeBytes(bytes: Uint8Array, { encoding }: DecodeOptions): string {
  const name = encoding ?? declaredEncoding(bytes);
  const read = attempt(() => textDecoder(bytes, name));
  if (read) return read(bytes) + read();
  throw new Log4jError(`the encoding ${quoted(`${name}`)} is unknown`, encoding ? undefined : 1);
}

function textOf(source: Log4jSource, options: DecodeOptions): string {
  if (typeof source === 'string') {
    checkSourceSize(source.length);
    checkSourceSize(new Blob([source]).size);
    return source;
  }
  if (typeof source?.byteLength !== 'number') {
    throw new Log4jError('the source must be the text of a file, or its bytes');
  }
  checkSourceSize(source.byteLength);
  const bytes = ArrayBuffer.isView(source)
    ? new Uint8Array(source.buffer, source.byteOffset, source.byteLength)
    : new Uint8Array(source);
  return decodeBytes(bytes, options);
}

/** A file that went through two conversions has `\r\r\n`, which is still one line ending. */
const toLineFeeds = (ending: string): string =>
  ending.endsWith('\n') ? '\n' : '\n'.repeat(ending.length);

/** The source as text with `\n` for each line ending, and no byte-order mark. */
export function decode(source: Log4jSource, options: DecodeOptions): string {
  const raw = textOf(source, options);
  if (raw.includes('\0')) {
    throw new Log4jError(
      'the file is not text. If it is UTF-16, pass its bytes and name its "encoding"; save others as UTF-8',
    );
  }
  const text = raw.replace(/^\ufeff+/, '').replace(/\r+\n?/g, toLineFeeds);
  text.split('\n').forEach((line, index) => {
    if (!line.includes('\ufffd') || COMMENT.test(line)) return;
    options.reporter.warn(
      index + 1,
      'this line has characters that were lost in decoding. Save the file as UTF-8, or pass its bytes and name its "encoding", such as latin1',
    );
  });
  return text;
}
