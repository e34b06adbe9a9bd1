import type { StoredFile } from '../../protocol/schema.js';
import { entriesOf } from '../../record/chunk.js';
import type { Draft, RecordDrops } from '../storage/draft.js';
import { cutBefore, deduct, Losses } from './losses.js';
import { readRows } from './rows.js';

const ROWS_PER_READ = 16;

/** An earlier try at making room may have deleted rows, and then failed to commit. */
function writeOffRowsBefore(file: StoredFile, start: number): void {
  const shareLeft = 1 - (start - file.start) / (file.end - file.start);
  for (const key of ['size', 'chars', 'records'] as const) {
    file[key] = Math.round(file[key] * shareLeft) || 0;
  }
  file.unshipped = Math.min(file.unshipped, file.end - start);
  file.start = start;
}

/** Cuts rows off the file's beginning until it has no more than `goalBytes`. */
async function trim(draft: Draft, file: StoredFile, goalBytes: number): Promise<void> {
  draft.edit(file);
  while (file.size > goalBytes) {
    const rows = await readRows(draft.storage, { file: file.id, from: file.start }, ROWS_PER_READ);
    if (!rows.length) writeOffRowsBefore(file, file.end);
    for (const { start, chunk } of rows) {
      if (file.size <= goalBytes) break;
      writeOffRowsBefore(file, start);
      for (const entry of entriesOf(chunk)) {
        deduct(draft, file, entry, file.start);
        file.start++;
      }
    }
  }
  cutBefore(draft, file, file.start);
}

/**
 * Shrinks the store to `bytes`: the oldest archives go first, then the beginning of the largest
 * active files. What the server already has is no loss.
 */
export async function evict(
  draft: Draft,
  bytes: number,
  reason: string,
  recordDrops: RecordDrops,
): Promise<void> {
  const losses = new Losses();
  let excess = draft.storedBytes - bytes;
  for (const file of draft.files.values()) {
    if (excess <= 0 || file.state === 'active') continue;
    excess -= file.size;
    losses.add(file, file.unshipped);
    draft.removeFile(file);
  }
  const largestFirst = [...draft.files.values()].sort((a, b) => b.size - a.size);
  for (const file of largestFirst) {
    if (excess <= 0) break;
    const { size, unshipped } = file;
    await trim(draft, file, Math.max(size - excess, 0));
    losses.add(file, unshipped - file.unshipped);
    excess -= size - file.size;
  }
  losses.record(draft, reason, recordDrops);
}
