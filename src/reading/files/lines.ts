import { joinBytes, type Pieces } from './bytes.js';
import { lenientDecoder, utf16Of } from './encoding.js';
import { MAX_LINE_BYTES } from './limits.js';

const LINE_FEED = 0x0a;
const RETURN = 0x0d;
const MARK_BYTES = 4;

/** How bytes become lines, and who hears of what is odd in them. */
export interface LineOptions {
  /** For text that is not UTF-16. The default is UTF-8, or else Windows-1252. */
  encoding?: string;
  onCodePage?(): void;
  onLongLine?(): void;
}

/** The next lines. With none, it says that the writer has paused. */
export type Lines = string[];

/** Turns UTF-16, or text in the named encoding, into UTF-8. Other bytes pass as they are. */
async function* asUtf8(pieces: Pieces, named: string | undefined): Pieces {
  const encoder = new TextEncoder();
  let start: Uint8Array | undefined = new Uint8Array();
  let decoder: TextDecoder | undefined;
  for await (let bytes of pieces) {
    if (start && bytes.length) {
      start = start.length ? joinBytes([start, bytes]) : bytes;
      if (start.length < MARK_BYTES) continue;
      const encoding = utf16Of(start) ?? (start[0] === 0xef && start[1] === 0xbb ? '' : named);
      decoder = encoding ? new TextDecoder(encoding) : undefined;
      bytes = start;
      start = undefined;
    }
    const utf8 = decoder ? encoder.encode(decoder.decode(bytes, { stream: true })) : bytes;
    if (utf8.length || !bytes.length) yield utf8;
  }
  if (start?.length) yield encoder.encode(new TextDecoder(utf16Of(start)).decode(start));
}

function splitLines(text: string): Lines {
  // Files that were joined bring their byte-order marks along, and a crash can leave zeros.
  const isClean = !text.includes('\ufeff') && !text.includes('\0');
  const clean = isClean ? text : text.replace(/^[\0\ufeff]+/gm, '');
  const lines = clean.includes('\r') ? clean.split(/\r{0,2}\n|\r/) : clean.split('\n');
  if (!lines.at(-1)) lines.pop();
  return lines;
}

/** The lines of a text as it arrives. They may end in LF, CRLF or CR. */
export async function* readLines(pieces: Pieces, options: LineOptions = {}): AsyncGenerator<Lines> {
  const decode = lenientDecoder(options.onCodePage);
  let unfinished: Uint8Array[] = [];
  let unfinishedBytes = 0;
  let endedInReturn = false;

  function keep(bytes: Uint8Array): void {
    // The hole that a truncation leaves can be longer than any line.
    if (!bytes.length || (!unfinishedBytes && bytes.every((byte) => !byte))) return;
    unfinishedBytes += bytes.length;
    if (unfinishedBytes <= MAX_LINE_BYTES) unfinished.push(bytes);
    else options.onLongLine?.();
  }

  for await (const piece of asUtf8(pieces, options.encoding)) {
    if (!piece.length) {
      yield [];
      continue;
    }
    const bytes: Uint8Array = endedInReturn && piece[0] === LINE_FEED ? piece.subarray(1) : piece;
    // Cut at a line's end, the bytes are decoded at once, which is far faster than as a stream.
    const end = bytes.lastIndexOf(LINE_FEED) + 1 || bytes.lastIndexOf(RETURN) + 1;
    endedInReturn = end === bytes.length && bytes[end - 1] === RETURN;
    if (end) {
      const lines = splitLines(decode(joinBytes([...unfinished, bytes.subarray(0, end)])));
      unfinished = [];
      unfinishedBytes = 0;
      if (lines.length) yield lines;
    }
    keep(bytes.subarray(end));
  }
  if (unfinishedBytes) yield splitLines(decode(joinBytes(unfinished)));
}

/** A small file's whole text. */
export async function readText(pieces: Pieces): Promise<string> {
  let text = '';
  for await (const lines of readLines(pieces)) text += `${lines.join('\n')}\n`;
  return text;
}
