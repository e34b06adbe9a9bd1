import { createReadStream, createWriteStream } from 'node:fs';
import { open, rename, rm, stat } from 'node:fs/promises';
import { dirname } from 'node:path';
import { PassThrough, type Readable } from 'node:stream';
import { pipeline } from 'node:stream/promises';
import { createGunzip, createGzip } from 'node:zlib';
import type { LogRecord } from '../../../record/record.js';
import { type IsErased, linesOf, recordIn } from '../../journal/cut-lines.js';
import { syncFolder } from '../../journal/durable.js';
import { wholeLines } from '../../journal/read-lines.js';

const isPacked = (path: string): boolean => path.endsWith('.gz');

function readLog(path: string): Readable {
  const text = isPacked(path) ? createGunzip() : new PassThrough();
  // A failure reaches the reader through `text`.
  pipeline(createReadStream(path), text).catch(() => {});
  return text;
}

/** The records of an NDJSON log, plain or gzipped, a block at a time. */
export async function* recordsOfLog(path: string): AsyncGenerator<LogRecord[]> {
  for await (const block of wholeLines(readLog(path))) {
    yield [...linesOf(block)].flatMap((line) => recordIn(line) ?? []);
  }
}

async function holdsAny(path: string, isErased: IsErased): Promise<boolean> {
  for await (const records of recordsOfLog(path)) {
    if (records.some(isErased)) return true;
  }
  return false;
}

/** Replaces an NDJSON log with a copy that lacks some records, and counts those. */
export async function cutFromLog(
  path: string,
  isErased: IsErased,
  copyPath: string,
): Promise<number> {
  if (!(await holdsAny(path, isErased))) return 0;
  const { mode, atime, mtime } = await stat(path);
  let count = 0;

  async function* keptLines(): AsyncGenerator<Buffer> {
    for await (const block of wholeLines(readLog(path))) {
      const lines = [...linesOf(block)];
      const kept = lines.filter((line) => {
        const record = recordIn(line);
        return !record || !isErased(record);
      });
      count += lines.length - kept.length;
      yield Buffer.concat(kept);
    }
  }

  try {
    const packer = isPacked(path) ? createGzip() : new PassThrough();
    await pipeline(keptLines, packer, createWriteStream(copyPath, { mode }));
    const copy = await open(copyPath, 'r+');
    try {
      await copy.utimes(atime, mtime);
      await copy.sync();
    } finally {
      await copy.close();
    }
    await rename(copyPath, path);
    await syncFolder(dirname(path));
    return count;
  } finally {
    await rm(copyPath, { force: true });
  }
}
