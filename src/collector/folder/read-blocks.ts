import { type FileHandle, open } from 'node:fs/promises';
import type { LogRecord } from '../../record/record.js';
import { withinLimits } from '../line-limits.js';
import type { RecordOrder } from '../search/archive.js';
import { ignoreMissing } from '../trouble.js';

/** The bytes of a file from one line's start up to another's. */
export interface Range {
  from: number;
  to: number;
}

/** Whole lines, and where in their file they start. */
export interface Block {
  bytes: Buffer;
  offset: number;
}

export const NEWLINE = 0x0a;
/** Under a megabyte, so that Node makes an ordinary string of it, which is quickly collected. */
const BLOCK_BYTES = 512 << 10;
const LINE_BYTES = 4096;

async function readAt(file: FileHandle, offset: number, size: number): Promise<Buffer> {
  const { buffer, bytesRead } = await file.read(Buffer.allocUnsafe(size), 0, size, offset);
  return buffer.subarray(0, bytesRead);
}

async function firstBlock(file: FileHandle, range: Range, size: number): Promise<Block> {
  const offset = range.from;
  const bytes = await readAt(file, offset, Math.min(size, range.to - offset));
  if (bytes.length < size) return { bytes, offset };
  const end = bytes.lastIndexOf(NEWLINE) + 1;
  return end ? { bytes: bytes.subarray(0, end), offset } : firstBlock(file, range, size * 4);
}

async function lastBlock(file: FileHandle, range: Range, size: number): Promise<Block> {
  const offset = Math.max(range.to - size, range.from);
  const bytes = await readAt(file, offset, range.to - offset);
  if (offset === range.from) return { bytes, offset };
  const start = bytes.subarray(0, -1).indexOf(NEWLINE) + 1;
  if (!start) return lastBlock(file, range, size * 4);
  return { bytes: bytes.subarray(start), offset: offset + start };
}

/** Those ranges of a file, from its start or from its end. Nothing if the file is gone. */
export async function* readBlocks(
  path: string,
  ranges: readonly Range[],
  order: RecordOrder = 'oldest',
): AsyncGenerator<Block> {
  const file = ranges.length ? await open(path).catch(ignoreMissing) : undefined;
  if (!file) return;
  const isForwards = order === 'oldest';
  try {
    for (const range of isForwards ? ranges : ranges.toReversed()) {
      const left = { from: range.from, to: range.to };
      while (left.from < left.to) {
        const block = await (isForwards ? firstBlock : lastBlock)(file, left, BLOCK_BYTES);
        if (!block.bytes.length) break;
        yield block;
        if (isForwards) left.from += block.bytes.length;
        else left.to = block.offset;
      }
    }
  } finally {
    await file.close();
  }
}

/** The record in a stored line. Undefined for a line that someone's editor has damaged. */
export function parseStored(line: string): LogRecord | undefined {
  try {
    const record = JSON.parse(withinLimits(line)) as LogRecord;
    const { session, level, logger, message, time } = record;
    const isWhole = [session, level, logger, message, time].every((it) => typeof it === 'string');
    return isWhole ? record : undefined;
  } catch {
    return undefined;
  }
}

/** The record whose line starts there, unless the line is damaged. */
export async function readRecordAt(file: FileHandle, from: number): Promise<LogRecord | undefined> {
  const { bytes } = await firstBlock(file, { from, to: Infinity }, LINE_BYTES);
  return parseStored(bytes.toString('utf8', 0, bytes.indexOf(NEWLINE)));
}
