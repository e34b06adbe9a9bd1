import type { StoreAccess } from '../protocol/messages.js';
import { entriesOf, type Entry } from '../record/chunk.js';

/** A file's entries from `start` up to `end`. */
export interface Stretch {
  file: number;
  start: number;
  end: number;
  /** How many rows held it when it was planned, if that is known. */
  rows?: number;
}

/** Rows differ in size a thousandfold, so each read asks for as many as should come to this. */
export const READ_BYTES = 500_000;
export const MAX_ROWS_A_READ = 200;
const FIRST_READ_ROWS = 8;

/** The stretch's entries, a row at a time. It ends early if the file is deleted meanwhile. */
export async function* readRows(store: StoreAccess, stretch: Stretch): AsyncGenerator<Entry[]> {
  const { file, end } = stretch;
  let { start: next, rows: limit = FIRST_READ_ROWS } = stretch;
  while (next < end) {
    const rows = await store.rows(file, next, limit);
    if (!rows.length) return;
    let chars = 0;
    for (const { start, chunk } of rows) {
      if (start >= end) return;
      const entries = entriesOf(chunk);
      // Rows are merged over time, so one may reach past either end of the stretch.
      yield entries.slice(Math.max(next - start, 0), end - start);
      next = start + entries.length;
      chars += chunk.text.length;
    }
    limit = Math.min(Math.ceil((rows.length * READ_BYTES) / chars), limit * 2, MAX_ROWS_A_READ);
  }
}
