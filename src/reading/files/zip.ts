// Not fflate, which checks no checksum: of 922 zips with one bit changed, it gave 552 altered.
import {
  configure,
  ERR_ENCRYPTED,
  ERR_UNSUPPORTED_COMPRESSION,
  type FileEntry,
  Reader,
  ZipReader,
} from '@zip.js/zip.js/lib/zip-core-custom.js';
import type { LogFile } from '../logs.js';
import { allBytes, type Pieces, sliceOf, streamBytes } from './bytes.js';
import { BadFile, MAX_FILES } from './limits.js';

/** A slice is unpacked at once, also where only a file's first bytes are wanted. */
const SLICE_BYTES = 32 * 1024;

const READER_OPTIONS = {
  checkCrc32: true,
  // No checksum covers a name, but it is written twice.
  checkLocalFilename: true,
  // Nothing is extracted, so no name can do harm.
  filenameValidation: 'tolerant',
} as const;

const REASONS: Record<string, string> = {
  [ERR_ENCRYPTED]: 'is protected by a password: unzip it first',
  [ERR_UNSUPPORTED_COMPRESSION]: 'uses a zip compression that is not read: unzip it first',
};

function asBadFile(cause: unknown): BadFile {
  if (cause instanceof BadFile) return cause;
  const reason = REASONS[(cause as Error).message] ?? 'is a damaged or incomplete zip file';
  return new BadFile(reason, { cause });
}

class LogFileReader extends Reader<LogFile> {
  constructor(private readonly file: LogFile) {
    super(file);
    this.size = file.size ?? 0;
  }

  override async readUint8Array(start: number, length: number): Promise<Uint8Array<ArrayBuffer>> {
    // A copy, since zip.js expects bytes that fill their buffer.
    return new Uint8Array(await allBytes(this.file.bytes(start, start + length)));
  }
}

async function* contentOf(entry: FileEntry): Pieces {
  const { readable, writable } = new TransformStream<Uint8Array, Uint8Array>();
  const unpacked = entry.getData(writable, { preventClose: true }).then(
    () => writable.close(),
    (error: unknown) => writable.abort(error),
  );
  // The reader may have left by then.
  unpacked.catch(() => {});
  try {
    yield* streamBytes(readable);
  } catch (error) {
    throw asBadFile(error);
  }
}

/**
 * Lists a zip from its directory, so that sizes are known before anything is unpacked. Reading a
 * file throws a `BadFile` once it passes its stated size, or at its end if its checksum is wrong.
 */
export async function* zipFiles(zip: LogFile): AsyncGenerator<LogFile> {
  // Merged logs are all open at once, and zip.js would make all but a few wait.
  configure({ useWebWorkers: false, maxWorkers: MAX_FILES, chunkSize: SLICE_BYTES });
  const reader = new ZipReader(new LogFileReader(zip), READER_OPTIONS);
  try {
    for await (const entry of reader.getEntriesGenerator()) {
      if (entry.directory && entry.uncompressedSize) throw new Error('A folder has content');
      if (entry.directory) continue;
      yield {
        name: entry.filename,
        size: entry.uncompressedSize,
        isPacked: true,
        modified: entry.lastModDate.getTime(),
        bytes: (start, end) => sliceOf(contentOf(entry), start, end),
      };
    }
  } catch (error) {
    throw asBadFile(error);
  }
}
