import { BadFile } from './limits.js';

const PLAIN_SLICE_BYTES = 512 * 1024;
// Deflate packs up to 1,000 to 1, and a slice is unpacked all at once.
const PACKED_SLICE_BYTES = 32 * 1024;

/** Part of a blob. As in `slice`, a negative position counts from the end. */
export async function bytesAt(blob: Blob, start: number, end?: number): Promise<DataView> {
  return new DataView(await blob.slice(start, end).arrayBuffer());
}

/** A blob's content, piece by piece. */
export async function* plainBytes(blob: Blob): AsyncGenerator<Uint8Array<ArrayBuffer>> {
  for (let at = 0; at < blob.size; at += PLAIN_SLICE_BYTES) {
    yield new Uint8Array(await blob.slice(at, at + PLAIN_SLICE_BYTES).arrayBuffer());
  }
}

/** A stream's pieces. Safari's streams cannot be iterated. */
export async function* streamBytes(stream: ReadableStream<Uint8Array>): AsyncGenerator<Uint8Array> {
  const reader = stream.getReader();
  try {
    for (let next; !(next = await reader.read()).done;) yield next.value;
  } finally {
    reader.cancel().catch(() => {});
  }
}

/** Unpacks gzip as it is read, and checks its checksum. */
export async function* gunzippedBytes(blob: Blob): AsyncGenerator<Uint8Array> {
  const { readable, writable } = new DecompressionStream('gzip');
  const writer = writable.getWriter();
  const feed = async (): Promise<void> => {
    for await (const bytes of plainBytes(blob)) {
      for (let at = 0; at < bytes.length; at += PACKED_SLICE_BYTES) {
        await writer.write(bytes.subarray(at, at + PACKED_SLICE_BYTES));
      }
    }
    await writer.close();
  };
  feed().catch((error: unknown) => writer.abort(error).catch(() => {}));
  try {
    yield* streamBytes(readable);
  } catch {
    throw new BadFile('is damaged or cut short: its compressed data cannot be unpacked');
  }
}
