// Gzip files may be joined, as by `cat a.gz b.gz`. A `DecompressionStream` takes only one such member,
// and doesn't tell where it ends. So a member ends where a header follows a trailer with its size.
import { joinBytes, type Pieces } from './bytes.js';
import { BadFile } from './limits.js';
import { type GunzipStream, nodeGunzipStream } from './node-gunzip.js';

// Deflate packs up to 1,000 to 1, and a slice is unpacked all at once.
const SLICE_BYTES = 32 * 1024;
const HEADER = [0x1f, 0x8b, 0x08] as const;
/** A member ends with its unpacked size, in this many bytes. */
const SIZE_BYTES = 4;

interface Slice {
  bytes: Uint8Array<ArrayBuffer>;
  /** Set if what looks like a header comes next: the size that the last bytes would then state. */
  statedSize?: number;
}

function findHeader(bytes: Uint8Array): number | undefined {
  let at = bytes.indexOf(HEADER[0], SIZE_BYTES);
  while (at >= 0) {
    if (bytes[at + 1] === HEADER[1] && bytes[at + 2] === HEADER[2]) return at;
    at = bytes.indexOf(HEADER[0], at + 1);
  }
}

/** The bytes in slices, cut before each possible header. */
async function* slicesOf(packed: Pieces): AsyncGenerator<Slice> {
  let rest: Uint8Array = new Uint8Array();
  for await (const piece of packed) {
    for (let start = 0; start < piece.length; start += SLICE_BYTES) {
      rest = joinBytes([rest, piece.subarray(start, start + SLICE_BYTES)]);
      for (let at = findHeader(rest); at; at = findHeader(rest)) {
        const bytes = rest.slice(0, at);
        yield { bytes, statedSize: new DataView(bytes.buffer).getUint32(at - SIZE_BYTES, true) };
        rest = rest.subarray(at);
      }
      // The last bytes may be a size, and the start of a header that the next piece completes.
      const certain = Math.max(0, rest.length - (SIZE_BYTES + HEADER.length - 1));
      if (certain) yield { bytes: rest.slice(0, certain) };
      rest = rest.subarray(certain);
    }
  }
  if (rest.length) yield { bytes: rest.slice() };
}

/** One member that is being unpacked. Each method yields what it brings out. */
class Member {
  private readonly writer: WritableStreamDefaultWriter<Uint8Array<ArrayBuffer>>;
  private readonly reader: ReadableStreamDefaultReader<Uint8Array>;
  private next: Promise<Uint8Array | undefined>;
  private size = 0;

  constructor({ readable, writable }: GunzipStream = new DecompressionStream('gzip')) {
    this.writer = writable.getWriter();
    this.reader = readable.getReader();
    this.next = this.read();
  }

  write(bytes: Uint8Array<ArrayBuffer>): Pieces {
    return this.outputUntil(this.writer.write(bytes));
  }

  /** Brings out all that has been written, which the stream may still be holding. */
  async *drain(): Pieces {
    let before: number;
    do {
      before = this.size;
      yield* this.outputUntil(new Promise((resolve) => setTimeout(resolve)));
    } while (this.size > before);
  }

  hasSize(statedSize: number): boolean {
    return this.size % 2 ** (8 * SIZE_BYTES) === statedSize;
  }

  /** Throws if the member is not whole, or its checksum is wrong. */
  end(): Pieces {
    return this.outputUntil(this.writer.close().then(() => this.reader.closed));
  }

  cancel(): void {
    this.reader.cancel().catch(() => {});
  }

  private read(): Promise<Uint8Array | undefined> {
    const next = this.reader.read().then(({ value }) => value);
    // It may fail while nobody waits for it, and is then thrown later.
    next.catch(() => {});
    return next;
  }

  private async *outputUntil(work: Promise<unknown>): Pieces {
    const done = work.then(() => undefined);
    for (;;) {
      const bytes = await Promise.race([this.next, done]);
      if (!bytes) return await done;
      this.next = this.read();
      this.size += bytes.length;
      yield bytes;
    }
  }
}

/** Unpacks gzip as it is read, and checks its checksums. */
export async function* gunzip(packed: Pieces): Pieces {
  const nodeStream = nodeGunzipStream();
  let member = new Member(nodeStream);
  try {
    for await (const { bytes, statedSize } of slicesOf(packed)) {
      yield* member.write(bytes);
      if (nodeStream || statedSize === undefined) continue;
      yield* member.drain();
      if (!member.hasSize(statedSize)) continue;
      yield* member.end();
      member = new Member();
    }
    yield* member.end();
  } catch {
    throw new BadFile('is damaged or cut short: its compressed data cannot be unpacked');
  } finally {
    member.cancel();
  }
}
