import type { Gzipped } from './gzip-writer.js';
import { utf8 } from './utf8.js';

// A gzip stream is a deflate stream between a header and a checksum, and a zip entry needs those
// same two things. So the browser's own compressor does all the work.
// Gzipped, this writer is 0.7 kB of an app's bundle, and fflate's `Zip` would be 2.5 kB.
const GZIP_HEADER_BYTES = 10;
const GZIP_TRAILER_BYTES = 8;
const CHECKSUM_BYTES = 4;

const LOCAL_HEADER = 0x04034b50;
const CENTRAL_HEADER = 0x02014b50;
const END_OF_DIRECTORY = 0x06054b50;
const VERSION_2_0 = 20;
const DEFLATE = 8;
/** Past this a zip needs its 64-bit extensions. */
const MAX_BYTES = 0xfffffffe;

const u16 = (...values: number[]): number[] => values.flatMap((n) => [n & 255, (n >>> 8) & 255]);
const u32 = (...values: number[]): number[] => values.flatMap((n) => u16(n, n >>> 16));

/** Local time and date as MS-DOS packs them. Its years run from 1980 to 2107. */
function dosTime(date: Date): number[] {
  const year = Math.min(Math.max(date.getFullYear() - 1980, 0), 127);
  return u16(
    (date.getHours() << 11) | (date.getMinutes() << 5) | (date.getSeconds() >> 1),
    (year << 9) | ((date.getMonth() + 1) << 5) | date.getDate(),
  );
}

/** A zip of the files, whose names must be ASCII. */
export function zip(files: Record<string, Gzipped>, modified: Date): Blob {
  const parts: Uint8Array<ArrayBuffer>[] = [];
  const directory: number[] = [];
  let offset = 0;
  for (const [fileName, { bytes, size }] of Object.entries(files)) {
    const name = utf8(fileName);
    const deflated = bytes.subarray(GZIP_HEADER_BYTES, -GZIP_TRAILER_BYTES);
    const checksum = bytes.subarray(-GZIP_TRAILER_BYTES).subarray(0, CHECKSUM_BYTES);
    const description = [
      ...u16(VERSION_2_0, 0, DEFLATE),
      ...dosTime(modified),
      ...checksum,
      ...u32(deflated.length, size),
      ...u16(name.length, 0),
    ];
    const header = Uint8Array.of(...u32(LOCAL_HEADER), ...description, ...name);
    parts.push(header, deflated);
    directory.push(...u32(CENTRAL_HEADER), ...u16(VERSION_2_0), ...description);
    // No comment, the first disk, and no attributes.
    directory.push(...u16(0, 0, 0), ...u32(0, offset), ...name);
    offset += header.length + deflated.length;
    if (Math.max(size, offset) > MAX_BYTES) {
      throw new RangeError(`logspool: ${fileName} takes the export past its limit of 4 GB`);
    }
  }
  const count = Object.keys(files).length;
  const end = [...u16(0, 0, count, count), ...u32(directory.length, offset), ...u16(0)];
  parts.push(Uint8Array.of(...directory, ...u32(END_OF_DIRECTORY), ...end));
  return new Blob(parts, { type: 'application/zip' });
}
