import type { Batch } from './logs.js';
import type { ReadRecord } from './read-record.js';

/** Each record of a batch as JSON. */
export function linesOf({ records, lines }: Batch): string[] {
  return records.map((record, index) => lines[index] ?? JSON.stringify(record));
}

/** For output that cannot be taken back: of a record that has grown, only the added lines. */
export function withoutRepeat(record: ReadRecord): ReadRecord {
  if (record.addition === undefined) return record;
  const { id, time, level, levelValue, logger, session, source, addition: message } = record;
  return { id, time, level, levelValue, logger, message, session, source, unparsed: true };
}
