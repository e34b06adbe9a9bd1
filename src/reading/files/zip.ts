// Not fflate, which checks no checksum: of 922 zips with one bit changed, it gave 552 altered.
import type { LogFile } from '../logs.js';
import { bytesAt, type Pieces, sliceOf } from './bytes.js';
import { gunzip } from './gunzip.js';
import { BadFile } from './limits.js';

const END_SIGNATURE = 0x06054b50;
const ZIP64_LOCATOR_SIGNATURE = 0x07064b50;
const ENTRY_SIGNATURE = 0x02014b50;
const END_BYTES = 22;
const ZIP64_LOCATOR_BYTES = 20;
const ZIP64_END_BYTES = 56;
const ENTRY_BYTES = 46;
const LOCAL_HEADER_BYTES = 30;
const MAX_COMMENT_BYTES = 0xffff;
const MAX_BLOCK_BYTES = 0xffff;
const ZIP64_MARK = 0xffffffff;
const ZIP64_EXTRA_ID = 1;
const STORED = 0;
const DEFLATED = 8;
const GZIP_HEADER = [0x1f, 0x8b, 8, 0, 0, 0, 0, 0, 0, 0xff];

/** What the zip's directory says of a file. */
interface Entry {
  name: Uint8Array;
  isEncrypted: boolean;
  method: number;
  checksum: number;
  size: number;
  packedSize: number;
  offset: number;
}

const damaged = (): BadFile => new BadFile('is a damaged or incomplete zip file');

const uint64 = (view: DataView, at: number): number => Number(view.getBigUint64(at, true));

function blockHeader(length: number, isLast: boolean): Uint8Array {
  return Uint8Array.of(Number(isLast), length, length >> 8, ~length, ~length >> 8);
}

/** Bytes as deflate's uncompressed blocks. */
async function* asDeflate(stored: Pieces): Pieces {
  for await (const piece of stored) {
    for (let at = 0; at < piece.length; at += MAX_BLOCK_BYTES) {
      const block = piece.subarray(at, at + MAX_BLOCK_BYTES);
      yield* [blockHeader(block.length, false), block];
    }
  }
  yield blockHeader(0, true);
}

/** Dressed as gzip, an entry has its checksum and its size checked by the platform. */
async function* asGzip(packed: Pieces, entry: Entry): Pieces {
  const trailer = new DataView(new ArrayBuffer(8));
  trailer.setUint32(0, entry.checksum, true);
  trailer.setUint32(4, entry.size, true);
  yield new Uint8Array(GZIP_HEADER);
  yield* entry.method === STORED ? asDeflate(packed) : packed;
  yield new Uint8Array(trailer.buffer);
}

async function* unpack(zip: LogFile, entry: Entry): Pieces {
  const { name, method, offset } = entry;
  if (entry.isEncrypted) throw new BadFile('is protected by a password: unzip it first');
  if (method !== STORED && method !== DEFLATED) {
    throw new BadFile(`uses zip compression ${method}: unzip it first`);
  }
  const header = await bytesAt(zip, offset, offset + LOCAL_HEADER_BYTES + name.length);
  if (header.byteLength < LOCAL_HEADER_BYTES + name.length) throw damaged();
  // No checksum covers a name, but it is written twice.
  if (name.some((byte, at) => byte !== header.getUint8(LOCAL_HEADER_BYTES + at))) throw damaged();
  const start =
    offset + LOCAL_HEADER_BYTES + header.getUint16(26, true) + header.getUint16(28, true);
  let bytesLeft = entry.size;
  for await (const bytes of gunzip(asGzip(zip.bytes(start, start + entry.packedSize), entry))) {
    bytesLeft -= bytes.length;
    if (bytesLeft < 0) throw damaged();
    yield bytes;
  }
}

async function readDirectory(zip: LogFile, size: number): Promise<DataView> {
  const tail = await bytesAt(zip, Math.max(0, size - END_BYTES - MAX_COMMENT_BYTES));
  let end = tail.byteLength - END_BYTES;
  while (end >= 0 && tail.getUint32(end, true) !== END_SIGNATURE) end--;
  if (end < 0) throw damaged();

  let length = tail.getUint32(end + 12, true);
  let start = tail.getUint32(end + 16, true);
  const locator = end - ZIP64_LOCATOR_BYTES;
  if (locator >= 0 && tail.getUint32(locator, true) === ZIP64_LOCATOR_SIGNATURE) {
    const at = Math.min(size, uint64(tail, locator + 8));
    const zip64End = await bytesAt(zip, at, at + ZIP64_END_BYTES);
    length = uint64(zip64End, 40);
    start = uint64(zip64End, 48);
  }
  if (start + length > size) throw damaged();
  return bytesAt(zip, start, start + length);
}

/** A number that is too large for its field stands in the Zip64 part of the extra data. */
function widen(entry: Entry, directory: DataView, start: number, end: number): void {
  for (let at = start; at + 4 <= end; at += 4 + directory.getUint16(at + 2, true)) {
    if (directory.getUint16(at, true) !== ZIP64_EXTRA_ID) continue;
    const fields = (['size', 'packedSize', 'offset'] as const).filter(
      (field) => entry[field] === ZIP64_MARK,
    );
    for (const [index, field] of fields.entries()) {
      entry[field] = uint64(directory, at + 4 + index * 8);
    }
  }
}

/** A time as MS-DOS packs it, on the local clock. */
function dosTime(packed: number): number {
  const bits = (from: number, count: number): number => (packed >>> from) & ((1 << count) - 1);
  const day = new Date(1980 + bits(25, 7), bits(21, 4) - 1, bits(16, 5));
  return day.setHours(bits(11, 5), bits(5, 6), bits(0, 5) * 2);
}

function* listFiles(zip: LogFile, directory: DataView, zipSize: number): Generator<LogFile> {
  for (let at = 0; at < directory.byteLength;) {
    if (directory.getUint32(at, true) !== ENTRY_SIGNATURE) throw damaged();
    const nameBytes = directory.getUint16(at + 28, true);
    const entry: Entry = {
      name: new Uint8Array(directory.buffer, directory.byteOffset + at + ENTRY_BYTES, nameBytes),
      isEncrypted: !!(directory.getUint16(at + 8, true) & 1),
      method: directory.getUint16(at + 10, true),
      checksum: directory.getUint32(at + 16, true),
      packedSize: directory.getUint32(at + 20, true),
      size: directory.getUint32(at + 24, true),
      offset: directory.getUint32(at + 42, true),
    };
    const extraStart = at + ENTRY_BYTES + nameBytes;
    const extraEnd = extraStart + directory.getUint16(at + 30, true);
    widen(entry, directory, extraStart, extraEnd);
    if (entry.offset + entry.packedSize > zipSize) throw damaged();
    const name = new TextDecoder().decode(entry.name);
    if (entry.size || !/[/\\]$/.test(name)) {
      yield {
        name,
        size: entry.size,
        isPacked: true,
        modified: dosTime(directory.getUint32(at + 12, true)),
        bytes: (start, end) => sliceOf(unpack(zip, entry), start, end),
      };
    }
    at = extraEnd + directory.getUint16(at + 32, true);
  }
}

/** Lists a zip from its directory, so that sizes are known before anything is unpacked. */
export async function zipFiles(zip: LogFile): Promise<LogFile[]> {
  const size = zip.size ?? 0;
  try {
    return [...listFiles(zip, await readDirectory(zip, size), size)];
  } catch (error) {
    // A field lay past the end of what holds it.
    throw error instanceof RangeError ? damaged() : error;
  }
}
