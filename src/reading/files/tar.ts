import { createTarDecoder, type ParsedTarEntry } from 'modern-tar';
import type { LogFile } from '../logs.js';
import { joinBytes, memoryFile, type Pieces, sliceOf, streamBytes } from './bytes.js';
import { BadFile, checkSize } from './limits.js';

/** So much of an archive is kept in memory. For each further file, the archive is read anew. */
const MAX_KEPT_BYTES = 256 * 1024 * 1024;
/** Of a further file this much is kept, which is enough to tell what it is. */
const KEPT_START_BYTES = 64 * 1024;

function entriesOf(tar: LogFile): AsyncIterable<ParsedTarEntry> {
  const { readable, writable } = createTarDecoder({ strict: true });
  const writer = writable.getWriter();
  async function feed(): Promise<void> {
    try {
      for await (const piece of tar.bytes()) await writer.write(piece);
    } finally {
      // At an early end the decoder drops what it holds, so let that be read first.
      await new Promise((resolve) => setTimeout(resolve));
    }
    await writer.close();
  }
  feed()
    .catch((error: unknown) => writer.abort(error))
    .catch(() => {});
  return streamBytes(readable);
}

function asBadFile(cause: unknown): BadFile {
  if (cause instanceof BadFile) return cause;
  return new BadFile('is a damaged or incomplete tar file', { cause });
}

async function* contentOf(tar: LogFile, wanted: number): Pieces {
  let index = 0;
  try {
    for await (const { body } of entriesOf(tar)) {
      if (index++ === wanted) return yield* streamBytes(body);
      await body.cancel();
    }
  } catch (error) {
    throw asBadFile(error);
  }
}

/** The first bytes of an entry, or as many as come before damage. The entries then tell of that. */
async function startOf({ body }: ParsedTarEntry, wantedBytes: number): Promise<Uint8Array> {
  const pieces: Uint8Array[] = [];
  try {
    for await (const piece of sliceOf(streamBytes(body), 0, wantedBytes)) pieces.push(piece);
  } catch {
    // What was read still counts.
  }
  return joinBytes(pieces);
}

/** The files of a tar archive. Throws at damage, after the files that come before it. */
export async function* tarFiles(tar: LogFile, limitBytes: number): AsyncGenerator<LogFile> {
  let totalBytes = 0;
  let count = 0;
  try {
    for await (const entry of entriesOf(tar)) {
      const { name, size, type, mtime } = entry.header;
      const index = count++;
      totalBytes += size;
      checkSize(totalBytes, limitBytes);
      const isKept = totalBytes <= MAX_KEPT_BYTES || size <= KEPT_START_BYTES;
      const start = await startOf(entry, isKept ? size : KEPT_START_BYTES);
      if (type !== 'file') continue;
      const kept = memoryFile(start, { name, modified: mtime?.getTime() });
      const bytes = (from?: number, to = size): Pieces =>
        to <= start.length ? kept.bytes(from, to) : sliceOf(contentOf(tar, index), from, to);
      yield isKept ? kept : { ...kept, size, isPacked: true, bytes };
    }
  } catch (error) {
    throw asBadFile(error);
  }
}
