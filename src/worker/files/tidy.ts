import type { RowSummary } from '../../protocol/messages.js';
import type { StoredFile, StoredRow } from '../../protocol/schema.js';
import { countEntries, entriesOf } from '../../record/chunk.js';
import { gzip } from '../gzip.js';
import type { Draft } from '../storage/draft.js';
import { joinChunks } from './join-parts.js';
import { FULL_ROW_BYTES, putRow, readRows, readSummaries } from './rows.js';

const MAX_LOOSE_ROWS = 40;
const ROWS_PER_STEP = 8;

const needsMerging = (file: StoredFile): boolean =>
  file.looseRows > (file.state === 'active' ? MAX_LOOSE_ROWS : 1) && file.state !== 'retired';

const needsPacking = (file: StoredFile): boolean =>
  file.state === 'archived' && file.packedTo < file.end && /\.(gz|zip)$/.test(file.name);

/** Whether `tidy` has something to do for this file. */
export const isUntidy = (file: StoredFile): boolean => needsMerging(file) || needsPacking(file);

/** Small rows that lie side by side, and together make about one full row. */
interface Run {
  rows: RowSummary[];
  size: number;
  rowsAfter: number;
}

function firstRun(summaries: readonly RowSummary[]): Run {
  const run: Run = { rows: [], size: 0, rowsAfter: summaries.length };
  for (const summary of summaries) {
    const isFull = summary.size >= FULL_ROW_BYTES;
    if ((isFull && run.rows.length) || run.size >= 2 * FULL_ROW_BYTES) break;
    run.rowsAfter--;
    if (isFull) continue;
    run.rows.push(summary);
    run.size += summary.size;
  }
  return run;
}

/** Joins the first run of small rows among the loose ones. */
async function merge(draft: Draft, file: StoredFile): Promise<void> {
  const { storage } = draft;
  const { rows, size, rowsAfter } = firstRun(await readSummaries(storage, file.id, file.looseFrom));
  const start = rows[0]?.start ?? file.end;
  const end = rows.at(-1)?.end ?? file.end;
  const mayGrow = rows.length > 0 && !rowsAfter && size < FULL_ROW_BYTES;
  draft.edit(file).looseFrom = mayGrow ? start : end;
  file.looseRows = mayGrow ? 1 : rowsAfter;
  if (rows.length < 2) return;

  const stored = await readRows(storage, { file: file.id, from: start, through: end });
  const chunk = joinChunks(stored.map((row) => row.chunk));
  const entries = entriesOf(chunk);
  // Another tab has changed the rows meanwhile.
  if (entries.length !== end - start) return;
  const repeats = rows.some((row) => row.repeats);
  draft.removeRows(file.id, start, end);
  putRow(draft, { file: file.id, start, size, repeats }, entries, chunk);
}

async function pack(draft: Draft, file: StoredFile): Promise<void> {
  const rows = await readRows(draft.storage, { file: file.id, from: file.packedTo }, ROWS_PER_STEP);
  draft.edit(file).packedTo = file.end;
  for (const { start, chunk } of rows) {
    const row: StoredRow = { start, gzippedChunk: await gzip(JSON.stringify(chunk)) };
    file.packedTo = start + countEntries(chunk);
    draft.changes.push({ store: 'rows', key: [file.id, file.packedTo], put: row });
  }
}

/** One short step of upkeep: merges small rows, or compresses those of a `.gz` or `.zip` archive. */
export async function tidy(draft: Draft): Promise<void> {
  const file = [...draft.files.values()].find(isUntidy);
  if (!file) return;
  if (needsMerging(file)) await merge(draft, file);
  else await pack(draft, file);
}
