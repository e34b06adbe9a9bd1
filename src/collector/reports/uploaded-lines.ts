import { memoryFile } from '../../reading/files/bytes.js';
import { BadFile } from '../../reading/files/limits.js';
import { wholeLines } from '../journal/read-lines.js';
import { Refusal } from '../refusal.js';
import { describe } from '../errors.js';

/** Each piece of records costs a write to the disk. */
const PIECE_BYTES = 1 << 20;

/** One file of an upload, about a megabyte at a time. A wrong checksum shows only at its end. */
export async function* uploadedFile(
  zip: Buffer,
  name: string,
  maxBytes: number,
): AsyncGenerator<Buffer> {
  const { zipFiles } = await import('../../reading/files/zip.js');
  for await (const file of zipFiles(memoryFile(zip, { name: 'upload' }))) {
    if (file.name !== name) continue;
    // The reader refuses a file that is larger than it says.
    if ((file.size ?? 0) > maxBytes) throw new RangeError(`its ${name} is over ${maxBytes} bytes`);
    let chunks: Uint8Array[] = [];
    let size = 0;
    for await (const chunk of file.bytes()) {
      chunks.push(chunk);
      size += chunk.length;
      if (size < PIECE_BYTES) continue;
      yield Buffer.concat(chunks);
      chunks = [];
      size = 0;
    }
    yield Buffer.concat(chunks);
    return;
  }
  throw new BadFile(`holds no ${name}`);
}

/** The lines of an upload's records, about a megabyte at a time. Refuses a bad or oversized zip. */
export async function* uploadedLines(
  zip: Buffer,
  maxBytes = Infinity,
  maxLineBytes = Infinity,
): AsyncGenerator<Buffer> {
  try {
    yield* wholeLines(uploadedFile(zip, 'records.ndjson', maxBytes), maxLineBytes);
  } catch (error) {
    if (error instanceof BadFile) throw new Refusal(400, `the upload ${error.message}`);
    if (error instanceof RangeError)
      throw new Refusal(413, `the upload is refused: ${describe(error)}`);
    throw error;
  }
}
