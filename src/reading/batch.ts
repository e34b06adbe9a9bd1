import type { Batch } from './logs.js';

/** Each record of a batch as JSON. */
export function linesOf({ records, lines }: Batch): string[] {
  return records.map((record, index) => lines[index] ?? JSON.stringify(record));
}
