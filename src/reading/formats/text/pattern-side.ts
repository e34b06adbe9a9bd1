// The part of a pattern before or after its message, as a regular expression.
import type { Specifier } from '../../../layouts/parse-pattern.js';
import { escapeRegex } from '../../query/find-text.js';
import type { ReadRecord } from '../../read-record.js';
import type { Reading } from '../reading.js';
import type { Field } from './pattern-fields.js';

const MAX_NAME_CHARS = 400;
const MAX_TEXT_CHARS = 20_000;
const MAX_PADDING = 100;
/** As in Tomcat's logger `ContainerBase.[Catalina].[localhost]`. */
const BRACKETED_SEGMENT = String.raw`\.\[[\w/-]{0,100}\]`;

type Slot = Field & Pick<Specifier, 'leftAlign' | 'minWidth'>;
/** Text, or a field with its width. */
export type Piece = string | Slot;

/**
 * How closely a line must keep to its pattern. With `padded`, any field may be padded with spaces.
 * With `spaced`, a logger's name may also hold spaces.
 */
export type Fit = 'exact' | 'padded' | 'spaced';

/** The fields on one side of the message. */
export interface Side {
  regex: RegExp;
  /** With the number of each one's group. */
  slots: { slot: Slot; group: number }[];
}

function literalSource(text: string, fit: Fit, isLast: boolean): string {
  // An editor takes the spaces off the end of a line.
  const [, body = '', ending = ''] = (isLast && /^([^]*?)( *)$/.exec(text)) || ['', text];
  const spaces = ` {1,${MAX_PADDING}}`;
  const source = fit === 'exact' ? escapeRegex(body) : escapeRegex(body).replace(/ +/g, spaces);
  if (!ending) return source;
  return `${source}(?:${fit === 'exact' || body ? ending : spaces}|(?![^\\n]))`;
}

/** A name ends at the text that follows it, unless that can be part of a name. */
function nameSource(previous: Piece | undefined, next: Piece | undefined): string {
  const end = typeof next === 'string' && /^[^\w\s.:$/-]/.test(next) ? next.charAt(0) : '';
  // In `%c:%m`, a further colon is the message's.
  const lazy = next === ':' ? '?' : '';
  // In `%t:%c`, it is the thread's.
  const colon = previous === ':' && next !== ':' ? ':' : '';
  const plain = `[^\\s${escapeRegex(end)}${colon}]`;
  const unit = end === ']' ? `(?:${BRACKETED_SEGMENT}|${plain})` : plain;
  return `${unit}{1,${MAX_NAME_CHARS}}${lazy}`;
}

function paddedSource(value: string, { leftAlign, minWidth }: Slot): string {
  if (!minWidth) return `(${value})`;
  if (!leftAlign) return ` {0,${minWidth}}(${value})`;
  return `((?=(?:${value}) )[^\\n]{${minWidth}}(?<= )|${value})`;
}

/**
 * From one free field to the next, the first fit is kept and never tried again. That finds a match
 * wherever there is one, and keeps a line that fits nothing from taking polynomial time.
 */
export function compileSide(pieces: Piece[], fit: Fit, ending: string): Side {
  const slots: Side['slots'] = [];
  let groups = 0;
  let source = '';
  let closeStretch = '';
  let names = 0;
  for (const [index, piece] of pieces.entries()) {
    if (typeof piece === 'string') {
      source += literalSource(piece, fit, index === pieces.length - 1);
      continue;
    }
    const { shape, minWidth } = piece;
    const next = pieces[index + 1];
    const isFixed = typeof shape === 'object';
    // Names that nothing sets apart could be split in too many ways.
    if (shape === 'name' && (typeof next !== 'string' || /^[\w.:$/-]+$/.test(next))) names++;
    if (isFixed || (shape === 'name' && fit !== 'spaced' && names < 2)) {
      const value = isFixed ? shape.source : nameSource(pieces[index - 1], next);
      const before =
        fit === 'exact' || !index || /\s$/.test(`${pieces[index - 1]}`) ? '' : ' {0,9}';
      const after =
        fit === 'exact' || typeof next !== 'string' || /^\s/.test(next)
          ? ''
          : ` {0,${MAX_PADDING}}`;
      source += before + paddedSource(value, piece) + after;
    } else {
      groups++;
      const least = fit === 'exact' ? minWidth : Number(shape === 'name');
      source += `${closeStretch}(?=(([^\\n]{${least},${MAX_TEXT_CHARS}}?)`;
      closeStretch = `))(?:\\${groups})`;
    }
    groups++;
    slots.push({ slot: piece, group: groups });
  }
  return { regex: new RegExp(source + ending + closeStretch, 'uy'), slots };
}

/** A matched field without its padding. */
export const textOf = (found: RegExpExecArray, group: number): string => found[group]?.trim() ?? '';

/**
 * The same pieces with one of these levels, and with free text that ends at the first character of
 * what follows it, so that a level in a message cannot be taken for the record's.
 */
export function withLevels(pieces: Piece[], levels: string[]): Piece[] | undefined {
  const narrowed: Piece[] = [];
  for (const [index, piece] of pieces.entries()) {
    const next = pieces[index + 1];
    if (typeof piece === 'string') narrowed.push(piece);
    else if (piece.role === 'level') {
      narrowed.push({ ...piece, shape: { source: levels.map(escapeRegex).join('|') } });
    } else if (piece.shape !== 'text') narrowed.push(piece);
    else if (typeof next !== 'string' || piece.accepts) return undefined;
    else {
      const [end = ''] = next;
      const source = `[^${escapeRegex(end)}]{0,${MAX_NAME_CHARS}}`;
      narrowed.push({ ...piece, shape: { source } });
    }
  }
  return narrowed;
}

/** The fields that stand at that place, if they do. */
export function matchSide(
  { regex, slots }: Side,
  text: string,
  at: number,
): RegExpExecArray | undefined {
  regex.lastIndex = at;
  const found = regex.exec(text);
  if (!found) return;
  const fits = slots.every(({ slot, group }) => slot.accepts?.(textOf(found, group)) ?? true);
  return fits ? found : undefined;
}

/** Puts matched fields into a record. */
export function fill(
  side: Side,
  found: RegExpExecArray,
  record: ReadRecord,
  reading: Reading,
): void {
  for (const { slot, group } of side.slots) {
    const text = textOf(found, group);
    if (text) slot.set?.(record, text, reading);
  }
}
