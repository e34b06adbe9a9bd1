import { textDecoder } from '../../platform/text-decoder.js';
import { joinBytes, type Pieces } from './bytes.js';
import { MAX_LINE_BYTES } from './limits.js';

const BYTE_ORDER_MARK_BYTES = 3;
const REPLACEMENT = '\ufffd';

/** How bytes become lines, and who hears of what is odd in them. */
export interface LineOptions {
  /** For text with no byte-order mark. The default is UTF-8. */
  encoding?: string;
  onUndecodable?(): void;
  onLongLine?(): void;
}

/** The next lines. With none, it says that the writer has paused. */
export type Lines = string[];

/** Whether the writer itself put U+FFFD there, in UTF-8. */
const spellsReplacement = (bytes: Uint8Array): boolean =>
  bytes.some((byte, at) => byte === 0xef && bytes[at + 1] === 0xbf && bytes[at + 2] === 0xbd);

/** An empty text says that the writer has paused. */
async function* decoded(pieces: Pieces, options: LineOptions): AsyncGenerator<string> {
  let start: Uint8Array = new Uint8Array();
  let decode: ReturnType<typeof textDecoder> | undefined;
  for await (const piece of pieces) {
    if (!piece.length) {
      yield '';
      continue;
    }
    if (!decode) start = joinBytes([start, piece]);
    if (start.length < BYTE_ORDER_MARK_BYTES) continue;
    const bytes = decode ? piece : start;
    decode ??= textDecoder(start, options.encoding);
    const text = decode(bytes);
    if (text.includes(REPLACEMENT) && !spellsReplacement(bytes)) options.onUndecodable?.();
    if (text) yield text;
  }
  const rest = decode ? decode() : textDecoder(start, options.encoding)(start);
  if (rest) yield rest;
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
  let unfinished = '';
  let endedInReturn = false;

  function keep(text: string): void {
    // The hole that a truncation leaves can be longer than any line.
    if (!unfinished) unfinished = text.replace(/^\0+/, '');
    else if (unfinished.length + text.length <= MAX_LINE_BYTES) unfinished += text;
    else options.onLongLine?.();
  }

  for await (const piece of decoded(pieces, options)) {
    if (!piece) {
      yield [];
      continue;
    }
    const text: string = endedInReturn && piece[0] === '\n' ? piece.slice(1) : piece;
    const end = text.lastIndexOf('\n') + 1 || text.lastIndexOf('\r') + 1;
    endedInReturn = end === text.length && text[end - 1] === '\r';
    if (end) {
      const lines = splitLines(unfinished + text.slice(0, end));
      unfinished = '';
      if (lines.length) yield lines;
    }
    keep(text.slice(end));
  }
  if (unfinished) yield splitLines(unfinished);
}

/** A small file's whole text. */
export async function readText(pieces: Pieces): Promise<string> {
  let text = '';
  for await (const lines of readLines(pieces)) text += `${lines.join('\n')}\n`;
  return text;
}
