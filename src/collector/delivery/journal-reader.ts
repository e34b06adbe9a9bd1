import { type Entry, parseStoredLines } from '../entry.js';
import type { Journal } from '../journal/journal.js';
import { readLines } from '../journal/read-lines.js';
import type { Segment } from '../journal/segment.js';

/** A place in the journal: the next byte that a destination needs. */
export interface Cursor {
  readonly segment: number;
  readonly offset: number;
}

/** About a megabyte of the journal. */
export interface Block {
  entries: Entry[];
  end: Cursor;
  /** The file that should have held it, if that is gone. */
  missing?: string;
}

const startIn = ({ number }: Segment, { segment, offset }: Cursor): number =>
  number === segment ? offset : 0;

const unreadIn = (segment: Segment, cursor: Cursor): number =>
  segment.number < cursor.segment ? 0 : Math.max(segment.size - startIn(segment, cursor), 0);

/** The bytes of the journal from that place on. */
export const bytesAfter = ({ segments }: Journal, cursor: Cursor): number =>
  segments.reduce((sum, segment) => sum + unreadIn(segment, cursor), 0);

/** The records that follow that place, or undefined at the journal's end. */
export async function readBlock(journal: Journal, cursor: Cursor): Promise<Block | undefined> {
  const segment = journal.segments.find((segment) => unreadIn(segment, cursor) > 0);
  if (!segment) return undefined;
  const { number, path, size } = segment;
  const start = startIn(segment, cursor);
  for await (const lines of readLines(path, start, size)) {
    const end = { segment: number, offset: start + lines.length };
    return { entries: parseStoredLines(lines).entries, end };
  }
  return { entries: [], end: { segment: number, offset: size }, missing: path };
}

/** The place after the journal's last record. */
export function endOf({ active, lastNumber }: Journal): Cursor {
  if (!active) return { segment: lastNumber + 1, offset: 0 };
  return { segment: active.segment.number, offset: active.segment.size };
}
