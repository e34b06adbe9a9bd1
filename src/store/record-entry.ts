import { type Entry, wireLine } from '../record/chunk.js';
import type { LogRecord } from '../record/record.js';
import type { Source } from '../record/source.js';

/** An entry that is a record, and not a file's header or footer. */
export interface RecordEntry extends Entry {
  source: Source;
}

export const isRecord = (entry: Entry): entry is RecordEntry => !!entry.source;

/** An entry's record, and its line in the wire format. */
export function parseEntry(entry: RecordEntry): { record: LogRecord; line: string } {
  const line = wireLine(entry);
  try {
    return { record: JSON.parse(line) as LogRecord, line };
  } catch (error) {
    if (!entry.source.wireFormat) throw error;
    // A custom layout claimed the wire format and wrote something else, which counts as text.
    return parseEntry({ ...entry, source: { ...entry.source, wireFormat: false } });
  }
}
