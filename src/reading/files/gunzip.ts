// Not `DecompressionStream`, which refuses gzip files that were joined, as by `cat a.gz b.gz`.
import type { Pieces } from './bytes.js';
import { BadFile, PACKED_SLICE_BYTES } from './limits.js';

interface NodeProcess {
  getBuiltinModule?: {
    (name: 'zlib'): { createGunzip(options: { chunkSize: number }): Pieces };
    (name: 'stream'): { pipeline(source: Pieces, gunzip: Pieces, done: () => void): Pieces };
  };
}

/** For browsers, and releases of Node before 20.16. */
export async function* gunzipWithPako(packed: Pieces): Pieces {
  const { Inflate, Z_SYNC_FLUSH } = await import('pako');
  let member: InstanceType<typeof Inflate> | undefined;
  for await (const piece of packed) {
    for (let at = 0; at < piece.length; at += PACKED_SLICE_BYTES) {
      // pako goes on into the next member only within a slice. Zeros after the last are padding.
      if (member?.ended && !piece[at]) continue;
      if (!member || member.ended) member = new Inflate();
      const unpacked: Uint8Array[] = [];
      member.onData = (bytes) => void unpacked.push(bytes);
      member.push(piece.subarray(at, at + PACKED_SLICE_BYTES), Z_SYNC_FLUSH);
      yield* unpacked;
      if (member.err) throw new Error(member.msg);
    }
  }
  if (!member?.ended) throw new Error('unexpected end of file');
}

/** Node's zlib is faster, and works in another thread. */
function gunzipWithZlib(packed: Pieces): Pieces | undefined {
  const load = (globalThis as { process?: NodeProcess }).process?.getBuiltinModule;
  const stream = load?.('zlib').createGunzip({ chunkSize: PACKED_SLICE_BYTES });
  // Whoever reads the stream gets its error.
  return stream && load?.('stream').pipeline(packed, stream, () => {});
}

/** Unpacks gzip as it is read, and checks its checksums. */
export async function* gunzip(packed: Pieces): Pieces {
  try {
    yield* gunzipWithZlib(packed) ?? gunzipWithPako(packed);
  } catch (cause) {
    if (cause instanceof BadFile) throw cause;
    throw new BadFile('is damaged or cut short: its compressed data cannot be unpacked', { cause });
  }
}
