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
const READ_BYTES = 1 << 20;
/** V8 maps fresh pages for each string of over 128 kB, which takes longer than searching it. */
const BLOCK_BYTES = 64 << 10;
const LINE_BYTES = 4096;

/** Gives the file's bytes from there on, or fewer at its end. */
type Read = (offset: number, size: number) => Promise<Buffer>;

/** Each read overwrites the one before. */
function readerOf(file: FileHandle): Read {
  let buffer = Buffer.alloc(0);
  return async (offset, size) => {
    if (buffer.length < size) buffer = Buffer.allocUnsafe(size);
    const { bytesRead } = await file.read(buffer, 0, size, offset);
    return buffer.subarray(0, bytesRead);
  };
}

async function firstLines(read: Read, range: Range, size: number): Promise<Block> {
  const offset = range.from;
  const bytes = await read(offset, Math.min(size, range.to - offset));
  if (bytes.length < size) return { bytes, offset };
  const end = bytes.lastIndexOf(NEWLINE) + 1;
  return end ? { bytes: bytes.subarray(0, end), offset } : firstLines(read, range, size * 4);
}

async function lastLines(read: Read, range: Range, size: number): Promise<Block> {
  const offset = Math.max(range.to - size, range.from);
  const bytes = await read(offset, range.to - offset);
  if (offset === range.from) return { bytes, offset };
  const start = bytes.subarray(0, -1).indexOf(NEWLINE) + 1;
  if (!start) return lastLines(read, range, size * 4);
  return { bytes: bytes.subarray(start), offset: offset + start };
}

function split({ bytes, offset }: Block): Block[] {
  const blocks: Block[] = [];
  for (let start = 0; start < bytes.length;) {
    const end = bytes.indexOf(NEWLINE, start + BLOCK_BYTES) + 1 || bytes.length;
    blocks.push({ bytes: bytes.subarray(start, end), offset: offset + start });
    start = end;
  }
  return blocks;
}

/**
 * Those ranges of a file, from its start or from its end. Nothing if the file is gone.
 * A block's bytes last only until the next is asked for.
 */
export async function* readBlocks(
  path: string,
  ranges: readonly Range[],
  order: RecordOrder = 'oldest',
): AsyncGenerator<Block> {
  const file = ranges.length ? await open(path).catch(ignoreMissing) : undefined;
  if (!file) return;
  const read = readerOf(file);
  const isForwards = order === 'oldest';
  try {
    for (const range of isForwards ? ranges : ranges.toReversed()) {
      const left = { from: range.from, to: range.to };
      while (left.from < left.to) {
        const lines = await (isForwards ? firstLines : lastLines)(read, left, READ_BYTES);
        if (!lines.bytes.length) break;
        yield* isForwards ? split(lines) : split(lines).reverse();
        if (isForwards) left.from += lines.bytes.length;
        else left.to = lines.offset;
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
  const { bytes } = await firstLines(readerOf(file), { from, to: Infinity }, LINE_BYTES);
  return parseStored(bytes.toString('utf8', 0, bytes.indexOf(NEWLINE)));
}
