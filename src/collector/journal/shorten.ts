import { rename, rm } from 'node:fs/promises';
import { copyWithout, findCuts, type IsErased, offsetAfter } from './cut-lines.js';
import type { Segment } from './segment.js';
import { splitId } from './sequence-set.js';
import { statePath } from './state-folder.js';

/** A synced copy of a segment without some of its records, ready to take its place. */
export interface Shortened {
  segment: Segment;
  erasedWriters: ReadonlySet<string>;
  newOffset(offset: number): number;
  /** Replaces the file in one step, or deletes it if nothing is left. */
  takePlace(): Promise<void>;
}

const copyPath = (dir: string): string => statePath(dir, 'shortened');

/** A kill may leave one. */
export const removeLeftOverCopy = (dir: string): Promise<void> =>
  rm(copyPath(dir), { force: true });

/** If a finished segment holds records that are to go, gives `use` a copy without them. Counts them. */
export async function shorten(
  dir: string,
  segment: Segment,
  isErased: IsErased,
  use: (shortened: Shortened) => Promise<void>,
): Promise<number> {
  const erasedWriters = new Set<string>();
  const cuts = await findCuts(segment.path, segment.size, (record) => {
    if (!isErased(record)) return false;
    const [writer] = splitId(record.id);
    erasedWriters.add(writer);
    return true;
  });
  if (!cuts.length) return 0;
  const size = offsetAfter(cuts, segment.size);
  try {
    // A file that goes whole needs no room on the disk.
    if (size) await copyWithout(segment.path, cuts, copyPath(dir));
    await use({
      segment: { ...segment, size },
      erasedWriters,
      newOffset: (offset) => offsetAfter(cuts, offset),
      takePlace: () => (size ? rename(copyPath(dir), segment.path) : rm(segment.path)),
    });
  } finally {
    await removeLeftOverCopy(dir);
  }
  return cuts.length;
}
