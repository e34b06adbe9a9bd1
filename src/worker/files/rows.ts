import type { Row, RowSummary, Span } from '../../protocol/messages.js';
import type { StoredRow } from '../../protocol/schema.js';
import { type Chunk, ChunkBuilder, type Entry } from '../../record/chunk.js';
import { gunzip } from '../gzip.js';
import type { Draft } from '../storage/draft.js';
import { rowsFrom, type Storage } from '../storage/storage.js';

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
  const spans = new Map<string, Span>();
  let span: Span | undefined;
  for (const { source, time } of entries) {
    if (!source) continue;
    const session = source.session;
    if (span?.[0] !== session) {
      span = spans.get(session) ?? [session, time, time, 0];
      spans.set(session, span);
    }
    span[1] = Math.min(span[1], time);
    span[2] = Math.max(span[2], time);
    span[3]++;
  }
  return [...spans.values()];
}

/** Stores entries as one row, with its summary. `chunk` holds the same entries. */
export function putRow(
  draft: Draft,
  place: Pick<RowSummary, 'file' | 'start' | 'size' | 'repeats'>,
  entries: readonly Entry[],
  chunk = chunkOf(entries),
): void {
  const { file, start } = place;
  const end = start + entries.length;
  const summary: RowSummary = { ...place, end, spans: spansOf(entries) };
  const row: StoredRow = { start, chunk };
  draft.changes.push(
    { store: 'rows', key: [file, end], put: row },
    { store: 'summaries', key: [file, end], put: summary },
  );
}

/** Up to `limit` rows, unpacked, from the one that holds entry `from` to the one that ends at `through`. */
export async function readRows(
  storage: Storage,
  file: number,
  from: number,
  limit?: number,
  through?: number,
): Promise<Row[]> {
  const rows = await storage.read<StoredRow>('rows', rowsFrom(file, from, through), limit);
  return Promise.all(
    rows.map(async (row) =>
      'chunk' in row
        ? row
        : { start: row.start, chunk: JSON.parse(await gunzip(row.gzippedChunk)) as Chunk },
    ),
  );
}
