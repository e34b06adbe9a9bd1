import { closeSync, openSync, readSync } from 'node:fs';
import type { StoredRecord } from '../entry.js';
import { withinLimits } from '../line-limits.js';
import { ignoreMissing } from '../errors.js';

export const NEWLINE = 0x0a;
const USUAL_LINE_BYTES = 4096;

let buffer = Buffer.alloc(0);

/** Those bytes of a file, or fewer at its end, or none if it is gone. The next call overwrites them. */
export function readBytes(path: string, start: number, end: number): Buffer {
  if (buffer.length < end - start) buffer = Buffer.allocUnsafe(end - start);
  let file: number | undefined;
  try {
    file = openSync(path, 'r');
    return buffer.subarray(0, readSync(file, buffer, 0, end - start, start));
  } catch (error) {
    return ignoreMissing(error) ?? buffer.subarray(0, 0);
  } finally {
    if (file !== undefined) closeSync(file);
  }
}

/** The record in a stored line. Undefined for a line that someone's editor has damaged. */
export function parseStored(line: string): StoredRecord | undefined {
  try {
    const record = JSON.parse(withinLimits(line)) as StoredRecord;
    const { id, session, level, logger, message, time } = record;
    const isWhole = [id, session, level, logger, message, time].every(
      (it) => typeof it === 'string',
    );
    return isWhole ? record : undefined;
  } catch {
    return undefined;
  }
}

/** The record whose line starts there. */
export function readRecordAt(
  path: string,
  start: number,
  size = USUAL_LINE_BYTES,
): StoredRecord | undefined {
  const bytes = readBytes(path, start, start + size);
  const end = bytes.indexOf(NEWLINE);
  if (end < 0 && bytes.length === size) return readRecordAt(path, start, size * 8);
  return parseStored(bytes.toString('utf8', 0, end < 0 ? bytes.length : end));
}
