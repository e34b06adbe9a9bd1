import type { RowSummary } from '../../protocol/messages.js';
import type { StoredFile, StoredRow } from '../../protocol/schema.js';
import { COLUMNS_PER_ENTRY, entriesOf, type Entry } from '../../record/chunk.js';
import { type Source, unpackSource } from '../../record/source.js';
import { gzip } from '../gzip.js';
import type { Draft } from '../storage/draft.js';
import { rowsFrom } from '../storage/storage.js';
import { FULL_ROW_BYTES } from './log-writer.js';
import { putRow, readRows } from './rows.js';

const MAX_LOOSE_ROWS = 48;
const ROWS_PER_STEP = 8;

const needsMerging = (file: StoredFile): boolean =>
  file.looseRows > (file.state === 'active' ? MAX_LOOSE_ROWS : 1) && file.state !== 'retired';

const needsPacking = (file: StoredFile): boolean =>
  file.state === 'archived' && file.packedTo < file.end && /\.(gz|zip)$/.test(file.name);

/** Whether `tidy` has something to do for this file. */
export const isUntidy = (file: StoredFile): boolean => needsMerging(file) || needsPacking(file);

/** Joins the first run of small rows among the loose ones. */
async function merge(draft: Draft, file: StoredFile): Promise<void> {
  const summaries = await draft.storage.read<RowSummary>(
    'summaries',
    rowsFrom(file.id, file.looseFrom),
  );
  const isFull = ({ size }: RowSummary): boolean => size >= FULL_ROW_BYTES;
  while (summaries[0] && isFull(summaries[0])) summaries.shift();
  const run: RowSummary[] = [];
  let size = 0;
  while (summaries[0] && !isFull(summaries[0]) && size < 2 * FULL_ROW_BYTES) {
    size += summaries[0].size;
    run.push(summaries.shift()!);
  }
  const start = run[0]?.start ?? file.end;
  const end = run.at(-1)?.end ?? file.end;
  const mayGrow = run.length > 0 && !summaries.length && size < FULL_ROW_BYTES;
  Object.assign(draft.edit(file), {
    looseFrom: mayGrow ? start : end,
    looseRows: mayGrow ? 1 : summaries.length,
  });
  if (run.length < 2) return;

  const sources = new Map<string, Source | undefined>();
  const entries: Entry[] = [];
  for (const { chunk } of await readRows(draft.storage, file.id, start, undefined, end)) {
    // A chunk tells sources apart by identity, so equal ones from different rows become one.
    const merged = chunk.sources.map((stored) => {
      const key = JSON.stringify(stored);
      const source = sources.get(key) ?? unpackSource(stored);
      sources.set(key, source);
      return source;
    });
    entries.push(...entriesOf(chunk, merged));
  }
  if (entries.length !== end - start) return;
  draft.removeRows(file.id, start, end);
  putRow(
    draft,
    { file: file.id, start, size, repeats: run.some(({ repeats }) => repeats) },
    entries,
  );
}

async function pack(draft: Draft, file: StoredFile): Promise<void> {
  const rows = await readRows(draft.storage, file.id, file.packedTo, ROWS_PER_STEP);
  draft.edit(file).packedTo = file.end;
  for (const { start, chunk } of rows) {
    const row: StoredRow = { start, gzippedChunk: await gzip(JSON.stringify(chunk)) };
    file.packedTo = start + chunk.columns.length / COLUMNS_PER_ENTRY;
    draft.changes.push({ store: 'rows', key: [file.id, file.packedTo], put: row });
  }
}

/** One short step of upkeep: merges small rows, or compresses those of a `.gz` or `.zip` archive. */
export async function tidy(draft: Draft): Promise<void> {
  const file = [...draft.files.values()].find(isUntidy);
  if (file) await (needsMerging(file) ? merge : pack)(draft, file);
}
