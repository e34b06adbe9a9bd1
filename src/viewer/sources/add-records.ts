import { MAX_UNPACKED_BYTES } from '../../reading/files/limits.js';
import type { ReadRecord } from '../../reading/read-record.js';
import { nextTask } from '../../reading/view/pause.js';
import type { Feed } from '../../reading/view/source.js';

const WORK_BETWEEN_PAUSES_MS = 25;

/** What a source says when it stops because the page can hold no more. */
export const TABLE_FULL = `A page holds ${MAX_UNPACKED_BYTES / 2 ** 20} MB of records, so the rest is not shown. “logspool cat” filters a log of any size.`;

/** Adds records, each with its JSON and its position, and returns false once the page is full. */
export function addRecords(
  feed: Feed,
  records: ReadRecord[],
  lines: string[],
  positions: number[] = [],
): boolean {
  records.forEach((record, n) => feed.table.addRecord(record, lines[n] ?? '', positions[n]));
  return feed.heldChars() <= MAX_UNPACKED_BYTES;
}

/** Gives a function for a long loop to await. Now and then it reports, and lets the page draw. */
export function yielder(report?: () => void): () => Promise<void> {
  let yieldedAt = 0;
  return async () => {
    if (performance.now() - yieldedAt < WORK_BETWEEN_PAUSES_MS) return;
    report?.();
    await nextTask();
    yieldedAt = performance.now();
  };
}
