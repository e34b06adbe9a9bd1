import { createReadStream, createWriteStream } from 'node:fs';
import { open, rename, rm, stat } from 'node:fs/promises';
import { basename, dirname, join } from 'node:path';
import { PassThrough } from 'node:stream';
import { pipeline } from 'node:stream/promises';
import { createGunzip, createGzip } from 'node:zlib';
import type { Subject } from '../../../protocol/collector-api.js';
import { linesOf, recordIn } from '../../journal/cut-lines.js';
import { syncFolder } from '../../journal/durable.js';
import { wholeLines } from '../../journal/read-lines.js';
import { isAbout } from '../../journal/subject.js';

/** Replaces an NDJSON file, plain or gzipped, with a copy that lacks a subject's records. Counts them. */
export async function eraseFromLog(path: string, subject: Subject): Promise<number> {
  const isPacked = path.endsWith('.gz');
  const copyPath = join(dirname(path), `.${basename(path)}.shortened`);
  const { mode, atime, mtime } = await stat(path);
  let count = 0;

  async function* keep(chunks: AsyncIterable<Buffer>): AsyncGenerator<Buffer> {
    for await (const block of wholeLines(chunks)) {
      const lines = [...linesOf(block)];
      const kept = lines.filter((line) => {
        const record = recordIn(line);
        return !record || !isAbout(subject, record);
      });
      count += lines.length - kept.length;
      yield Buffer.concat(kept);
    }
  }

  try {
    await pipeline(
      createReadStream(path),
      isPacked ? createGunzip() : new PassThrough(),
      keep,
      isPacked ? createGzip() : new PassThrough(),
      createWriteStream(copyPath, { mode }),
    );
    if (!count) return 0;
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
