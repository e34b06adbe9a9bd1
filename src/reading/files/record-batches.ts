import type { LogRecord } from '../../record/record.js';
import { decodeText } from './decode-text.js';
import { MAX_LINE_CHARS } from './limits.js';
import { toRecord } from './to-record.js';

/** Some records, and for each the line that it came from. */
export interface RecordBatch {
  records: LogRecord[];
  lines: string[];
  /** The numbers, from 1, of the lines that are neither blank nor a record. */
  damaged: number[];
}

/** Parses NDJSON as it arrives. Lines may end in LF, CRLF or CR. */
export async function* recordBatches(
  bytes: AsyncIterable<Uint8Array>,
  onInvalidText?: () => void,
): AsyncGenerator<RecordBatch> {
  let lineCount = 0;
  const parse = (lines: string[]): RecordBatch => {
    const batch: RecordBatch = { records: [], lines: [], damaged: [] };
    for (const untrimmed of lines) {
      lineCount++;
      // Also takes off the byte-order marks that files bring along when they are joined.
      const line = untrimmed.trim();
      if (!line) continue;
      const record = untrimmed.length <= MAX_LINE_CHARS && toRecord(line);
      if (record) {
        batch.records.push(record);
        batch.lines.push(line);
      } else batch.damaged.push(lineCount);
    }
    return batch;
  };

  let unfinished = '';
  let afterReturn = false;
  for await (let text of decodeText(bytes, onInvalidText)) {
    if (!text) continue;
    const endsInReturn = text.endsWith('\r');
    if (afterReturn && text[0] === '\n') text = text.slice(1);
    afterReturn = endsInReturn;
    const lines = text.includes('\r') ? text.split(/\r\n?|\n/) : text.split('\n');
    lines[0] = unfinished.length > MAX_LINE_CHARS ? unfinished : unfinished + lines[0];
    unfinished = lines.pop()!;
    yield parse(lines);
  }
  if (unfinished) yield parse([unfinished]);
}
