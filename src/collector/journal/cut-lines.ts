import { open, stat } from 'node:fs/promises';
import { attempt } from '../../platform/attempt.js';
import type { LogRecord } from '../../record/record.js';
import { withinLimits } from '../line-limits.js';
import { readLines } from './read-lines.js';

/** The bytes of one line, with its ending. */
export interface Cut {
  start: number;
  end: number;
}

/** Says whether a record is to go. */
export type IsErased = (record: LogRecord) => boolean;

/** Each line of a block, with its ending. */
export function* linesOf(block: Buffer): Generator<Buffer> {
  for (let start = 0; start < block.length;) {
    const end = block.indexOf('\n', start) + 1 || block.length;
    yield block.subarray(start, end);
    start = end;
  }
}

/** The record in a line of NDJSON, or undefined if it holds none. */
export function recordIn(line: Buffer): LogRecord | undefined {
  const value = attempt(() => JSON.parse(withinLimits(line.toString())) as LogRecord | null);
  return typeof value?.id === 'string' ? value : undefined;
}

/** Where the records that are to go lie in the file's first `size` bytes, in order. */
export async function findCuts(path: string, size: number, isErased: IsErased): Promise<Cut[]> {
  const cuts: Cut[] = [];
  let start = 0;
  for await (const block of readLines(path, 0, size)) {
    for (const line of linesOf(block)) {
      const record = recordIn(line);
      if (record && isErased(record)) cuts.push({ start, end: start + line.length });
      start += line.length;
    }
  }
  return cuts;
}

/** Where a place between two lines lies once the cuts are made. */
export const offsetAfter = (cuts: readonly Cut[], offset: number): number =>
  cuts.reduce((at, { start, end }) => (end <= offset ? at - (end - start) : at), offset);

/** Writes and syncs a copy of the file without those lines. It has the file's own mode and time. */
export async function copyWithout(path: string, cuts: readonly Cut[], to: string): Promise<void> {
  const { size, mode, atime, mtime } = await stat(path);
  const cutStarts = new Set(cuts.map(({ start }) => start));
  const copy = await open(to, 'w', mode);
  try {
    let start = 0;
    for await (const block of readLines(path, 0, size)) {
      const kept: Buffer[] = [];
      for (const line of linesOf(block)) {
        if (!cutStarts.has(start)) kept.push(line);
        start += line.length;
      }
      await copy.writeFile(Buffer.concat(kept));
    }
    await copy.utimes(atime, mtime);
    await copy.sync();
  } finally {
    await copy.close();
  }
}
