// The viewer reads its logs again for each reload and each change of a setting. By then a file may
// have rolled, been truncated or been deleted, so what was read once is kept in memory.
import { type Pieces, sliceOf } from '../../reading/files/bytes.js';
import { checkSize, MAX_UNPACKED_BYTES } from '../../reading/files/limits.js';
import type { LogFile } from '../../reading/logs.js';

type Arrival = 'bytes' | 'pause' | 'end';

/** Content that arrives once, and that several readers can read from its start. */
class ReplayBuffer {
  private readonly source: AsyncIterator<Uint8Array>;
  private readonly pieces: Uint8Array[] = [];
  private size = 0;
  /** The next piece, while it is on its way. It stays once the source has ended or failed. */
  private coming: Promise<Arrival> | undefined;

  constructor(source: Pieces) {
    this.source = source[Symbol.asyncIterator]();
  }

  /** Only a reader that has caught up is told of a pause. */
  async *replay(): Pieces {
    for (let index = 0; ;) {
      const piece = this.pieces[index];
      if (piece) {
        index++;
        yield piece;
        continue;
      }
      const arrival = await this.next();
      if (arrival === 'end') return;
      if (arrival === 'pause') yield new Uint8Array();
    }
  }

  /** Takes in what comes, also while nobody reads. A failure is left to the readers. */
  async fill(): Promise<void> {
    while ((await this.next().catch(() => 'end')) !== 'end');
  }

  private next(): Promise<Arrival> {
    this.coming ??= this.pull();
    return this.coming;
  }

  private async pull(): Promise<Arrival> {
    const next = await this.source.next();
    if (next.done) return 'end';
    const { length } = next.value;
    this.size += length;
    checkSize(this.size);
    // A short piece may be a view of a far larger buffer.
    if (length) this.pieces.push(new Uint8Array(next.value));
    this.coming = undefined;
    return length ? 'bytes' : 'pause';
  }
}

/** A file or a pipe that gives the same content however often it is read. */
export interface KeptFile extends LogFile {
  /** From now on, a followed file is followed even while no page is open. */
  startFollowing?(): void;
}

/** Keeps as much of the file as has been asked for. */
export function keptFile(file: LogFile): KeptFile {
  // It is refused, unless it is an archive that holds mostly other things.
  if ((file.size ?? 0) > MAX_UNPACKED_BYTES) return file;
  const content = new ReplayBuffer(file.bytes());
  const growing = file.follow && new ReplayBuffer(file.follow());
  return {
    ...file,
    bytes: (start, end) => sliceOf(content.replay(), start, end),
    follow: growing && (() => growing.replay()),
    startFollowing: growing && (() => void growing.fill()),
  };
}
