import { attempt } from '../platform/attempt.js';
import { isPlainlyWestern } from './is-plainly-western.js';
import { Log4jError, quoted, type Reporter } from './problems.js';

/** The text of a file, or its bytes. */
export type Log4jSource = string | ArrayBuffer | ArrayBufferView;

/** How bytes are read. */
export interface DecodeOptions {
  /** Such as `windows-1251`. A byte-order mark comes before it. */
  encoding?: string | undefined;
  reporter?: Reporter;
}

export const MAX_SOURCE_BYTES = 1024 * 1024;
const LINE_FEED = 0x0a;
const DECLARATION_BYTES = 200;
const COMMENT = /^\s*([#!]|<!--)/;

export function checkSourceSize(bytes: number): void {
  if (bytes > MAX_SOURCE_BYTES) throw new Log4jError('the file is larger than the limit of 1 MB');
}

/** UTF-8, or else Latin-1. Each line is judged alone, so that one stray byte cannot spoil the rest. */
function decodeUnmarked(bytes: Uint8Array, reporter: Reporter | undefined): string {
  const utf8 = new TextDecoder('utf-8', { fatal: true });
  const whole = attempt(() => utf8.decode(bytes));
  if (whole !== undefined) return whole;

  const lenient = new TextDecoder('utf-8');
  const latin1 = new TextDecoder('windows-1252');
  const lines: string[] = [];
  let start = 0;
  while (start < bytes.length) {
    const end = bytes.indexOf(LINE_FEED, start) + 1 || bytes.length;
    const asUtf8 = lenient.decode(bytes.subarray(start, end));
    const isUtf8 = !asUtf8.includes('\ufffd');
    const line = isUtf8 ? asUtf8 : latin1.decode(bytes.subarray(start, end));
    lines.push(line);
    if (!isUtf8 && !COMMENT.test(line) && !isPlainlyWestern(line)) {
      reporter?.warn(
        lines.length,
        'this line is not UTF-8, so it is read as Latin-1, which looks wrong. Save the file as UTF-8, or name its "encoding"',
      );
    }
    start = end;
  }
  return lines.join('');
}

function markedEncoding([first, second, third]: Uint8Array): string | undefined {
  // Without a byte-order mark, UTF-16 shows in the zero half of the first character.
  if ((first === 0xff && second === 0xfe) || (first && second === 0)) return 'utf-16le';
  if ((first === 0xfe && second === 0xff) || (first === 0 && second)) return 'utf-16be';
  return first === 0xef && second === 0xbb && third === 0xbf ? 'utf-8' : undefined;
}

/** Many files declare UTF-8 or ASCII and are neither, so those two don't count. */
function declaredEncoding(bytes: Uint8Array): string | undefined {
  const start = String.fromCharCode(...bytes.subarray(0, DECLARATION_BYTES));
  return /^\s*<\?xml[^>]*encoding\s*=\s*["'](?!utf|us-ascii)([\w.:-]+)/i.exec(start)?.[1];
}

function decodeBytes(bytes: Uint8Array, { encoding, reporter }: DecodeOptions): string {
  const name = markedEncoding(bytes) ?? encoding ?? declaredEncoding(bytes);
  if (name === undefined) return decodeUnmarked(bytes, reporter);
  const decoder = attempt(() => new TextDecoder(name));
  if (!decoder) {
    throw new Log4jError(`the encoding ${quoted(name)} is unknown`, encoding ? undefined : 1);
  }
  return decoder.encoding === 'utf-8' ? decodeUnmarked(bytes, reporter) : decoder.decode(bytes);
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
export function decode(source: Log4jSource, options: DecodeOptions = {}): string {
  const raw = textOf(source, options);
  if (raw.includes('\0')) {
    throw new Log4jError(
      'the file is not text. If it is UTF-16, pass its bytes; save others as UTF-8',
    );
  }
  const text = raw.replace(/^\ufeff+/, '').replace(/\r+\n?/g, toLineFeeds);
  text.split('\n').forEach((line, index) => {
    if (!line.includes('\ufffd') || COMMENT.test(line)) return;
    options.reporter?.warn(
      index + 1,
      'this line has characters that were lost in decoding. Pass the bytes of the file, and name its "encoding"',
    );
  });
  return text;
}
