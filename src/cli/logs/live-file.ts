import { PIECE_BYTES, readAt } from './disk-file.js';
import { HEAD_BYTES, type HeldFile } from './rolled-set.js';

const OVERLAP_BYTES = 512;

/** How far a file has been read. */
export interface Known {
  head: Buffer;
  offset: number;
}

/** The file that is being written. */
export class LiveFile {
  /** Nothing is read until the head is known, since only that ties the content to a moment. */
  readonly known: Known;
  isTruncated = false;
  /** The bytes before the offset. If they change, the file was emptied and has grown again. */
  private overlap: Buffer = Buffer.alloc(0);

  constructor(readonly held: HeldFile) {
    this.known = { head: held.head, offset: 0 };
  }

  /** For a file that was empty. `now` is what had its name when the archives were last listed. */
  learnHead(now: HeldFile | undefined): void {
    const { known, held } = this;
    if (known.head.length) return;
    const isSame = now?.stats.ino === held.stats.ino;
    known.head = isSame ? now.head : readAt(held.descriptor, 0, HEAD_BYTES);
  }

  /** What has been written since the last call. */
  *readNew(): Generator<Buffer> {
    const { known, held } = this;
    while (known.head.length && !this.isTruncated) {
      const { length } = this.overlap;
      const bytes = readAt(held.descriptor, known.offset - length, length + PIECE_BYTES);
      const expected = known.offset ? this.overlap : known.head;
      this.isTruncated = !expected.equals(bytes.subarray(0, expected.length));
      const piece = bytes.subarray(length);
      if (this.isTruncated || !piece.length) return;
      if (known.offset < HEAD_BYTES) {
        const start = Buffer.concat([known.head.subarray(0, known.offset), piece]);
        known.head = Buffer.from(start.subarray(0, HEAD_BYTES));
      }
      known.offset += piece.length;
      this.overlap = bytes.subarray(-OVERLAP_BYTES);
      yield piece;
    }
  }
}
