// A map on disk that never changes. Little-endian:
//   float64 stamp | uint32 count | count × uint32 hash, ascending | (count + 1) × uint32 offset |
//   count × JSON [key, value]
// By hand: lmdb (22 MB) and classic-level (8 MB) put native code into every app, and leave a deleted key on disk.
import { createHash } from 'node:crypto';
import { closeSync, openSync, readSync } from 'node:fs';
import { ignoreMissing } from '../errors.js';
import { replaceFile } from './durable.js';

const STAMP_BYTES = 8;
const UINT_BYTES = 4;
const HEADER_BYTES = STAMP_BYTES + UINT_BYTES;

/** A key as a table may hold it in place of its text: it can be recognised, but not read. */
export interface Digest {
  sha256: string;
}

export type Member<Value> = [key: string | Digest, value: Value];

/** Clients choose the keys, so the hash is one whose collisions are costly to find. */
export const digestOf = (key: string): Digest => ({
  sha256: createHash('sha256').update(key).digest('hex'),
});

const toDigest = (key: string | Digest): Digest => (typeof key === 'string' ? digestOf(key) : key);
const hashOf = ({ sha256 }: Digest): number =>
  Buffer.from(sha256.slice(0, UINT_BYTES * 2), 'hex').readUInt32LE();

const hashPosition = (row: number): number => HEADER_BYTES + row * UINT_BYTES;
const offsetPosition = (count: number, row: number): number => hashPosition(count + row);

/** `stamp` says what the table was made from, so that a stale one can be told. */
export async function writeTable<Value>(
  path: string,
  stamp: number,
  members: Member<Value>[],
): Promise<void> {
  const rows = members
    .map(([key, value]) => ({ hash: hashOf(toDigest(key)), json: JSON.stringify([key, value]) }))
    .sort((a, b) => a.hash - b.hash);
  const count = rows.length;
  const head = Buffer.alloc(offsetPosition(count, count + 1));
  head.writeDoubleLE(stamp);
  head.writeUInt32LE(count, STAMP_BYTES);
  let offset = head.length;
  for (const [row, { hash, json }] of rows.entries()) {
    head.writeUInt32LE(hash, hashPosition(row));
    head.writeUInt32LE(offset, offsetPosition(count, row));
    offset += Buffer.byteLength(json);
  }
  head.writeUInt32LE(offset, offsetPosition(count, count));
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
    const count = header.readUInt32LE(STAMP_BYTES);
    const end = read(offsetPosition(count, count), UINT_BYTES);
    // Of the last byte and the one after it, the file must have just the first.
    return end.length === UINT_BYTES && read(end.readUInt32LE() - 1, 2).length === 1;
  });
}

/** An open table. It holds four bytes a key in memory, and touches the disk only for a likely hit. */
export class SortedTable<Value> {
  private readonly hashes: DataView;
  readonly count: number;

  /** A table that is gone is empty. */
  constructor(private readonly path: string) {
    const readHashes = (read: Read): Buffer =>
      read(HEADER_BYTES, read(STAMP_BYTES, UINT_BYTES).readUInt32LE() * UINT_BYTES);
    const bytes = reading(path, readHashes) ?? Buffer.alloc(0);
    this.hashes = new DataView(bytes.buffer, bytes.byteOffset, bytes.length);
    this.count = bytes.length / UINT_BYTES;
  }

  /** Gives a search for one key, which hashes it once for however many tables. */
  static finder(key: string): <Value>(table: SortedTable<Value>) => Value | undefined {
    const digest = digestOf(key);
    const hash = hashOf(digest);
    const isWanted = (found: string | Digest): boolean =>
      typeof found === 'string' ? found === key : found.sha256 === digest.sha256;
    return (table) => {
      const from = table.firstRowFrom(hash);
      if (from === table.count || table.hashAt(from) !== hash) return undefined;
      const members = table.members(from, table.firstRowFrom(hash + 1));
      const [, value] = members.find(([found]) => isWanted(found)) ?? [];
      return value;
    };
  }

  members(from = 0, to = this.count): Member<Value>[] {
    const members = reading(this.path, (read) => {
      const offsets = read(offsetPosition(this.count, from), (to - from + 1) * UINT_BYTES);
      const start = offsets.readUInt32LE();
      const offsetOf = (row: number): number => offsets.readUInt32LE(row * UINT_BYTES) - start;
      const rows = read(start, offsetOf(to - from));
      return Array.from({ length: to - from }, (_, row) => {
        const json = rows.toString('utf8', offsetOf(row), offsetOf(row + 1));
        return JSON.parse(json) as Member<Value>;
      });
    });
    return members ?? [];
  }

  private hashAt(row: number): number {
    return this.hashes.getUint32(row * UINT_BYTES, true);
  }

  private firstRowFrom(hash: number): number {
    let low = 0;
    let high = this.count;
    while (low < high) {
      const middle = (low + high) >>> 1;
      if (this.hashAt(middle) < hash) low = middle + 1;
      else high = middle;
    }
    return low;
  }
}
