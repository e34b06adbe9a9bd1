// A conversion pattern, turned round to read the lines that it writes.
import { parsePattern, type Specifier } from '../../../layouts/parse-pattern.js';
import type { ReadRecord } from '../../read-record.js';
import type { Reading } from '../reading.js';
import { type Field, type FieldMaker, READING_DIALECT } from './pattern-fields.js';
import {
  compileSide,
  fill,
  type Fit,
  matchSide,
  type Piece,
  type Side,
  textOf,
  withLevels,
} from './pattern-side.js';
import { withoutWrappers } from './without-wrappers.js';

const MAX_PATTERN_CHARS = 4000;
/** So many places are tried for the end of a message, where fields follow it. */
const MAX_TAIL_TRIES = 200;
const LINE_END = '(?![^\\n])';

function piecesOf(pattern: string): Piece[] {
  const refuse = (problem: string): never => {
    throw new Error(problem);
  };
  if (pattern.length > MAX_PATTERN_CHARS) refuse(`it is past ${MAX_PATTERN_CHARS} characters`);
  const pieces: Piece[] = [];
  for (const parsed of parsePattern(withoutWrappers(pattern), READING_DIALECT, refuse)) {
    const piece = typeof parsed === 'string' ? parsed : slotOf(parsed);
    const last = pieces.at(-1);
    if (typeof piece !== 'string' || typeof last !== 'string') pieces.push(piece);
    else pieces[pieces.length - 1] = last + piece;
  }
  return pieces
    .map((piece, index) => {
      if (typeof piece !== 'string') return piece;
      const text = index ? piece : piece.replace(/^\n+/, '');
      return index === pieces.length - 1 ? text.replace(/\n\s*$/, '') : text;
    })
    .filter(Boolean);
}

function slotOf({ conversion, options, leftAlign, minWidth }: Specifier<FieldMaker>): Piece {
  const field = conversion(options);
  return typeof field === 'string' ? field : { ...field, leftAlign, minWidth };
}

function lineCount(pieces: Piece[]): number {
  const texts = pieces.filter((piece) => typeof piece === 'string');
  return texts.join('').split('\n').length;
}

/** Reads the fields before a record's message, its head, and those after it, its tail. */
export class LinePattern {
  /** How many lines the head stands on. */
  readonly headLines: number;
  readonly fieldCount: number;
  readonly hasDate: boolean;
  readonly hasLevel: boolean;
  private readonly headPieces: Piece[];
  private readonly head: Side;
  private readonly tail: Side | undefined;
  private readonly hasMessage: boolean;
  private readonly tailStart: string;
  /** The head alone would fit too many lines. */
  private readonly needsTail: boolean;

  /** Throws, in words for the user, if the pattern is broken. */
  constructor(
    readonly text: string,
    private readonly fit: Fit,
  ) {
    const pieces = piecesOf(text);
    const slots = pieces.filter((piece) => typeof piece !== 'string');
    if (!slots.length) throw new Error('it has no conversion, such as %m');
    const messageAt = pieces.findIndex(
      (piece) => typeof piece !== 'string' && piece.shape === 'message',
    );
    const head = messageAt < 0 ? pieces : pieces.slice(0, messageAt);
    const tail = messageAt < 0 ? [] : pieces.slice(messageAt + 1);
    this.hasMessage = messageAt >= 0;
    this.headPieces = head;
    this.head = compileSide(head, fit, messageAt < 0 ? LINE_END : '');
    this.tail = tail.length ? compileSide(tail, fit, LINE_END) : undefined;
    this.tailStart = typeof tail[0] === 'string' ? tail[0].trimEnd() || tail[0].charAt(0) : '';
    this.headLines = lineCount(head);
    this.hasDate = slots.some(({ role }) => role === 'date');
    this.hasLevel = slots.some(({ role }) => role === 'level');
    this.fieldCount = slots.length;
    const isTelling = this.head.slots.some(({ slot }) => slot.role);
    this.needsTail = !isTelling && !!this.tail && lineCount(tail) === 1;
  }

  /** The head that the text begins with, if it begins a record. */
  match(text: string): RegExpExecArray | undefined {
    const head = matchSide(this.head, text, 0);
    return head && this.needsTail && !this.findTail(text, head[0].length) ? undefined : head;
  }

  /** What a head has for its date or its level, or nothing. */
  textOf(head: RegExpExecArray, role: Field['role']): string {
    const found = this.head.slots.find(({ slot }) => slot.role === role);
    return found ? textOf(head, found.group) : '';
  }

  /** A sticky expression for most heads that have one of these levels, and for no others. */
  headWithLevels(levels: string[]): RegExp | undefined {
    const isPlain = this.fit !== 'spaced' && this.hasMessage;
    const pieces = isPlain ? withLevels(this.headPieces, levels) : undefined;
    return pieces && compileSide(pieces, this.fit, '').regex;
  }

  /** Puts a head's fields into a record. */
  readHead(head: RegExpExecArray, record: ReadRecord, reading: Reading): void {
    fill(this.head, head, record, reading);
  }

  /** Takes the tail out of what follows the head, puts its fields into the record, and gives the rest. */
  readTail(body: string, record: ReadRecord, reading: Reading): string {
    const found = this.findTail(body, 0);
    if (!found || !this.tail) return body;
    fill(this.tail, found, record, reading);
    return body.slice(0, found.index) + body.slice(found.index + found[0].length);
  }

  /** The tail ends a line, and leaves as much of that line as it can to the message. */
  private findTail(text: string, from: number): RegExpExecArray | undefined {
    if (!this.tail) return;
    let tries = MAX_TAIL_TRIES;
    for (let start = from; start <= text.length && tries > 0;) {
      const end = (text.indexOf('\n', start) + 1 || text.length + 1) - 1;
      const line = text.slice(start, end + this.tailStart.length);
      for (let at = line.lastIndexOf(this.tailStart); at >= 0 && tries > 0; tries--) {
        const found = matchSide(this.tail, text, start + at);
        if (found) return found;
        at = at ? line.lastIndexOf(this.tailStart, at - 1) : -1;
      }
      start = end + 1;
    }
    return undefined;
  }
}
