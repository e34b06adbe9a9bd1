import { PIECE_BYTES, readAt } from './disk-file.js';
import type { HeldFile } from './rolled-set.js';

/** A file is recognised by this many of its first bytes. */
export const HEAD_BYTES = 4096;
const OVERLAP_BYTES = 512;

/** How far a file has been read. */
export interface Known {
  head: Buffer;
  offset: number;
}

/** The file that is being written. */
export class LiveFile {
  readonly known: Known = { head: Buffer.alloc(0), offset: 0 };
  isTruncated = false;
  /** The bytes before the offset. If they change, the file was emptied and has grown again. */
  private overlap: Buffer = Buffer.alloc(0);

  constructor(readonly held: HeldFile) {}

  *readNew(): Generator<Buffer> {
    const { known, held } = this;
    while (!this.isTruncated) {
      const { length } = this.overlap;
      const bytes = readAt(held.descriptor, known.offset - length, length + PIECE_BYTES);
      this.isTruncated = !this.overlap.equals(bytes.subarray(0, length));
      const piece = bytes.subarray(length);
      if (this.isTruncated || !piece.length) return;
      if (known.offset < HEAD_BYTES) {
        known.head = Buffer.concat(
          [known.head, piece],
          Math.min(HEAD_BYTES, known.offset + piece.length),
        );
      }
      known.offset += piece.length;
      this.overlap = bytes.subarray(-OVERLAP_BYTES);
      yield piece;
    }
  }
}
