import type { Row, RowSummary, Span } from '../../protocol/messages.js';
import type { StoredRow } from '../../protocol/schema.js';
import { type Chunk, ChunkBuilder, type Entry } from '../../record/chunk.js';
import { gunzip } from '../gzip.js';
import type { Draft } from '../storage/draft.js';
import { rowsFrom, type Storage } from '../storage/storage.js';

/** A row of this size is not worth merging with others. */
export const FULL_ROW_BYTES = 24_000;

/** The size of text in UTF-8. */
export function byteLength(text: string): number {
  return /[^\0-~]/.test(text) ? new TextEncoder().encode(text).length : text.length;
}

export function chunkOf(entries: readonly Entry[]): Chunk {
  const builder = new ChunkBuilder();
  for (const { source, sequence, time, text, stored = text } of entries)
    builder.add(source, sequence, time, stored);
  return builder.build();
}

/** Whether two neighbours are the same record, as when additivity brings it to a file twice. */
export function isRepeat(before: Entry | undefined, entry: Entry): boolean {
  return (
    before?.sequence === entry.sequence &&
    !!entry.source &&
    before.source?.writer === entry.source.writer
  );
}

function spansOf(entries: readonly Entry[]): Span[] {
  const sessions = new Map<string, { first: number; last: number; count: number }>();
  for (const { source, time } of entries) {
    if (!source) continue;
    const span = sessions.get(source.session) ?? { first: time, last: time, count: 0 };
    if (!span.count) sessions.set(source.session, span);
    span.first = Math.min(span.first, time);
    span.last = Math.max(span.last, time);
    span.count++;
  }
  return [...sessions].map(([session, { first, last, count }]) => [session, first, last, count]);
}

/** Stores entries as one row, with its summary. `chunk` holds the same entries. */
export function putRow(
  draft: Draft,
  place: Pick<RowSummary, 'file' | 'start' | 'size' | 'repeats'>,
  entries: readonly Entry[],
  chunk = chunkOf(entries),
): RowSummary {
  const { file, start } = place;
  const end = start + entries.length;
  const summary: RowSummary = { ...place, end, spans: spansOf(entries) };
  const row: StoredRow = { start, chunk };
  draft.changes.push(
    { store: 'rows', key: [file, end], put: row },
    { store: 'summaries', key: [file, end], put: summary },
  );
  return summary;
}

async function unpack(row: StoredRow): Promise<Row> {
  if ('chunk' in row) return row;
  return { start: row.start, chunk: JSON.parse(await gunzip(row.gzippedChunk)) as Chunk };
}

/** Up to `limit` rows, from the one that holds entry `from` to the one that ends at `through`. */
export async function readRows(
  storage: Storage,
  { file, from, through }: { file: number; from: number; through?: number },
  limit?: number,
): Promise<Row[]> {
  const rows = await storage.read<StoredRow>('rows', rowsFrom(file, from, through), limit);
  return Promise.all(rows.map(unpack));
}

/** The summaries of a file's rows, from the one that holds entry `from`. */
export function readSummaries(storage: Storage, file: number, from = 0): Promise<RowSummary[]> {
  return storage.read<RowSummary>('summaries', rowsFrom(file, from));
}
