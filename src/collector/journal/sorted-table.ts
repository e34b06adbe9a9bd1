// A map on disk that never changes. Little-endian:
//   float64 stamp | uint32 count | count × uint32 hash, ascending | (count + 1) × uint32 offset |
//   count × JSON [key, value]
import { createHash } from 'node:crypto';
import { closeSync, openSync, readSync } from 'node:fs';
import { ignoreMissing } from '../trouble.js';
import { replaceFile } from './durable.js';

const HEADER_BYTES = 12;

/** Clients choose the keys, so the hash is one whose collisions are costly to find. */
export const hashKey = (key: string): number =>
  createHash('sha256').update(key).digest().readUInt32LE();

/** `stamp` says what the table was made from, so that a stale one can be told. */
export async function writeTable(
  path: string,
  stamp: number,
  members: Iterable<[key: string, value: unknown]>,
): Promise<void> {
  const rows = Array.from(members, (member) => ({
    hash: hashKey(member[0]),
    json: JSON.stringify(member),
  })).sort((a, b) => a.hash - b.hash);
  const head = Buffer.alloc(HEADER_BYTES + rows.length * 8 + 4);
  head.writeDoubleLE(stamp);
  head.writeUInt32LE(rows.length, 8);
  let offset = head.length;
  rows.forEach(({ hash, json }, index) => {
    head.writeUInt32LE(hash, HEADER_BYTES + index * 4);
    head.writeUInt32LE(offset, HEADER_BYTES + (rows.length + index) * 4);
    offset += Buffer.byteLength(json);
  });
  head.writeUInt32LE(offset, head.length - 4);
  const body = Buffer.from(rows.map(({ json }) => json).join(''));
  await replaceFile(path, Buffer.concat([head, body]));
}

type Read = (position: number, length: number) => Buffer;

/** The reads are few and small, and cost less at once than through the thread pool. */
function reading<Result>(path: string, use: (read: Read) => Result): Result | undefined {
  let file: number;
  try {
    file = openSync(path, 'r');
  } catch (error) {
    return ignoreMissing(error);
  }
  try {
    return use((position, length) => {
      const bytes = Buffer.alloc(length);
      return bytes.subarray(0, readSync(file, bytes, 0, length, position));
    });
  } finally {
    closeSync(file);
  }
}

/** Whether the table is there, whole, and made with that stamp. */
export function isCurrent(path: string, stamp: number): boolean {
  return !!reading(path, (read) => {
    const header = read(0, HEADER_BYTES);
    if (header.length < HEADER_BYTES || header.readDoubleLE() !== stamp) return false;
    const end = read(HEADER_BYTES + header.readUInt32LE(8) * 8, 4);
    return end.length === 4 && read(end.readUInt32LE() - 1, 2).length === 1;
  });
}

/** An open table. It holds four bytes a key in memory, and touches the disk only for a likely hit. */
export class SortedTable<Value> {
  private readonly hashes: DataView;
  readonly count: number;

  /** A table that is gone is empty. */
  constructor(private readonly path: string) {
    const bytes =
      reading(path, (read) => read(HEADER_BYTES, read(8, 4).readUInt32LE() * 4)) ?? Buffer.alloc(0);
    this.hashes = new DataView(bytes.buffer, bytes.byteOffset, bytes.length);
    this.count = bytes.length / 4;
  }

  get(key: string, hash: number): Value | undefined {
    let low = 0;
    for (let high = this.count; low < high;) {
      const middle = (low + high) >>> 1;
      if (this.hashes.getUint32(middle * 4, true) < hash) low = middle + 1;
      else high = middle;
    }
    for (; low < this.count && this.hashes.getUint32(low * 4, true) === hash; low++) {
      const [member] = this.members(low, low + 1);
      if (member?.[0] === key) return member[1];
    }
    return undefined;
  }

  members(from = 0, to = this.count): [key: string, value: Value][] {
    const members = reading(this.path, (read) => {
      const offsets = read(HEADER_BYTES + (this.count + from) * 4, (to - from + 1) * 4);
      const offset = (index: number): number => offsets.readUInt32LE(index * 4);
      const rows = read(offset(0), offset(to - from) - offset(0));
      return Array.from({ length: to - from }, (_, index) => {
        const json = rows.toString(
          'utf8',
          offset(index) - offset(0),
          offset(index + 1) - offset(0),
        );
        return JSON.parse(json) as [string, Value];
      });
    });
    return members ?? [];
  }
}
