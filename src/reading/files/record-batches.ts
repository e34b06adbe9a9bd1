import type { LogRecord } from '../../record/record.js';
import { readLines } from './lines.js';
import { toRecord } from './to-record.js';

/** Some records, and for each the line that it came from. */
export interface RecordBatch {
  records: LogRecord[];
  lines: string[];
  /** The numbers, from 1, of the lines that are neither blank nor a record. */
  damaged: number[];
}

/** Parses a stream in the wire format, such as a collector's answer, as it arrives. */
export async function* recordBatches(
  bytes: AsyncIterable<Uint8Array>,
): AsyncGenerator<RecordBatch> {
  let lineNumber = 0;
  for await (const lines of readLines(bytes)) {
    const batch: RecordBatch = { records: [], lines: [], damaged: [] };
    for (const untrimmed of lines) {
      lineNumber++;
      const line = untrimmed.trim();
      const record = toRecord(line);
      if (record) {
        batch.records.push(record);
        batch.lines.push(line);
      } else if (line) batch.damaged.push(lineNumber);
    }
    yield batch;
  }
}
