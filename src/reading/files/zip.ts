import { bytesAt, gunzippedBytes, plainBytes } from './bytes.js';
import { BadFile } from './limits.js';

const END_SIGNATURE = 0x06054b50;
const ENTRY_SIGNATURE = 0x02014b50;
const END_BYTES = 22;
const MAX_COMMENT_BYTES = 0xffff;
const ZIP64_MARK = 0xffffffff;
const STORED = 0;
const DEFLATED = 8;
const GZIP_HEADER = [0x1f, 0x8b, 8, 0, 0, 0, 0, 0, 0, 0xff];

/** A file in a zip. `size` is what the zip claims. */
export interface ZipEntry {
  name: string;
  size: number;
  bytes(): AsyncIterable<Uint8Array>;
}

const damaged = (): BadFile => new BadFile('is a damaged or incomplete zip file');

async function* unpack(zip: Blob, entry: DataView): AsyncGenerator<Uint8Array> {
  if (entry.getUint16(8, true) & 1) throw new BadFile('is protected by a password: unzip it first');
  const offset = entry.getUint32(42, true);
  const header = await bytesAt(zip, offset, offset + 30);
  if (header.byteLength < 30) throw damaged();
  const start = offset + 30 + header.getUint16(26, true) + header.getUint16(28, true);
  const packed = zip.slice(start, start + entry.getUint32(20, true));
  const method = entry.getUint16(10, true);
  if (method === STORED) return yield* plainBytes(packed);
  if (method !== DEFLATED) throw new BadFile(`uses zip compression ${method}: unzip it first`);

  // Dressed as gzip, the entry has its checksum and its size checked by the platform.
  const trailer = new DataView(new ArrayBuffer(8));
  trailer.setUint32(0, entry.getUint32(16));
  trailer.setUint32(4, entry.getUint32(24));
  let bytesLeft = entry.getUint32(24, true);
  for await (const bytes of gunzippedBytes(
    new Blob([new Uint8Array(GZIP_HEADER), packed, trailer.buffer]),
  )) {
    if ((bytesLeft -= bytes.length) < 0) throw damaged();
    yield bytes;
  }
}

/** Lists a zip from its directory, so that sizes are known before anything is unpacked. */
export async function zipEntries(zip: Blob): Promise<ZipEntry[]> {
  const tail = await bytesAt(zip, Math.max(0, zip.size - END_BYTES - MAX_COMMENT_BYTES));
  let end = tail.byteLength - END_BYTES;
  while (end >= 0 && tail.getUint32(end, true) !== END_SIGNATURE) end--;
  if (end < 0) throw damaged();

  const start = tail.getUint32(end + 16, true);
  if (start === ZIP64_MARK) throw new BadFile('is a Zip64 file: unzip it first');
  const directory = await bytesAt(zip, start, start + tail.getUint32(end + 12, true));
  const entries: ZipEntry[] = [];
  for (let at = 0, left = tail.getUint16(end + 10, true); left > 0; left--) {
    if (at + 46 > directory.byteLength) throw damaged();
    const entry = new DataView(directory.buffer, at, 46);
    if (entry.getUint32(0, true) !== ENTRY_SIGNATURE) throw damaged();
    const nameEnd = at + 46 + entry.getUint16(28, true);
    entries.push({
      name: new TextDecoder().decode(directory.buffer.slice(at + 46, nameEnd) as ArrayBuffer),
      size: entry.getUint32(24, true),
      bytes: () => unpack(zip, entry),
    });
    at = nameEnd + entry.getUint16(30, true) + entry.getUint16(32, true);
  }
  return entries;
}
