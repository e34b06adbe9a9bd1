import { wholeLines } from '../journal/read-lines.js';
import { Refusal } from '../refusal.js';
import { describe } from '../trouble.js';
import { zipMember } from './zip-member.js';

/** The lines of an export's records, about a megabyte at a time. Refuses a bad or swollen zip. */
export async function* uploadedLines(
  zip: Buffer,
  maxBytes = Infinity,
  maxLineBytes = Infinity,
): AsyncGenerator<Buffer> {
  let size = 0;
  try {
    for await (const lines of wholeLines(zipMember(zip, 'records.ndjson'), maxLineBytes)) {
      size += lines.length;
      if (size > maxBytes) throw new RangeError(`its records are over ${maxBytes} bytes`);
      yield lines;
    }
  } catch (error) {
    // An offset that points outside the zip is a RangeError too, but one with a code.
    const isTooLarge = error instanceof RangeError && !('code' in error);
    throw new Refusal(isTooLarge ? 413 : 400, `the upload is refused: ${describe(error)}`);
  }
}
