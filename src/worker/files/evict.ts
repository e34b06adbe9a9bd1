import type { StoredFile } from '../../protocol/schema.js';
import { entriesOf } from '../../record/chunk.js';
import type { Draft } from '../storage/draft.js';
import { awaitsShipping } from './log-writer.js';
import type { RecordDrops } from './notices.js';
import { byteLength, readRows } from './rows.js';

const ROWS_PER_READ = 16;

/** Records lost, by log. */
type Losses = Map<string, number>;

function addLoss(losses: Losses, { log }: StoredFile, count: number): void {
  losses.set(log, (losses.get(log) ?? 0) + count);
}

function settle(draft: Draft, losses: Losses, reason: string, recordDrops: RecordDrops): void {
  for (const [name, count] of losses) {
    const log = draft.logs.get(name)!;
    recordDrops(draft, log, reason, count);
    if (!draft.filesOf(name).length) draft.removeLog(log);
  }
}

/** Cuts rows off the file's beginning until `bytes` are freed, and gives the records lost. */
async function trim(draft: Draft, file: StoredFile, bytes: number): Promise<number> {
  const goal = file.size - bytes;
  const lowestLevel = draft.logs.get(file.log)?.spec.ship?.level;
  const { unshipped } = draft.edit(file);
  while (file.size > goal) {
    const rows = await readRows(draft.storage, file.id, file.start, ROWS_PER_READ);
    if (!rows.length) {
      Object.assign(file, { start: file.end, size: 0, chars: 0, records: 0, unshipped: 0 });
      break;
    }
    for (const { start, chunk } of rows) {
      if (file.size <= goal) break;
      // An earlier attempt to make room may have deleted rows, and then failed to commit.
      const left = 1 - (start - file.start) / (file.end - file.start);
      for (const key of ['size', 'chars', 'records'] as const)
        file[key] = Math.round(file[key] * left);
      file.unshipped = Math.min(file.unshipped, file.end - start);
      file.start = start;
      for (const { source, text } of entriesOf(chunk)) {
        file.size -= byteLength(text);
        file.chars -= text.length;
        if (source) file.records--;
        if (file.start++ >= file.shipped && file.unshipped && awaitsShipping(source, lowestLevel))
          file.unshipped--;
      }
    }
  }
  if (file.start) draft.removeRows(file.id, 0, file.start);
  file.shipped = Math.max(file.shipped, file.start);
  file.looseFrom = Math.max(file.looseFrom, file.start);
  return unshipped - file.unshipped;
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
  const losses: Losses = new Map();
  let excess = draft.storedBytes - bytes;
  for (const file of draft.files.values()) {
    if (excess <= 0 || file.state === 'active') continue;
    excess -= file.size;
    addLoss(losses, file, file.unshipped);
    draft.removeFile(file);
  }
  for (const file of [...draft.files.values()].sort((a, b) => b.size - a.size)) {
    if (excess <= 0) break;
    const { size } = file;
    addLoss(losses, file, await trim(draft, file, Math.min(excess, size)));
    excess -= size - file.size;
  }
  settle(draft, losses, reason, recordDrops);
}

/** Deletes the files that were last written before `time`. Only unshipped records count as lost. */
export function expire(draft: Draft, time: number, recordDrops: RecordDrops): void {
  const losses: Losses = new Map();
  for (const file of draft.files.values()) {
    if (file.touched >= time) continue;
    addLoss(losses, file, file.owed ? file.unshipped : 0);
    draft.removeFile(file);
  }
  settle(draft, losses, 'expired', recordDrops);
}
