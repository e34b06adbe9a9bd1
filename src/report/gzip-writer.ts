import { nextTask } from '../store/next-task.js';

/** Bytes in the gzip format, and the size of what they unpack to. */
export interface Gzipped {
  bytes: Uint8Array<ArrayBuffer>;
  size: number;
}

/** Compresses text piece by piece, so that only the packed form is held in full. */
export interface GzipWriter {
  write(text: string): Promise<void>;
  end(): Promise<Gzipped>;
}

export function gzipWriter(): GzipWriter {
  const { readable, writable } = new CompressionStream('gzip');
  const packed = new Response(readable).arrayBuffer();
  const writer = writable.getWriter();
  const encoder = new TextEncoder();
  let size = 0;
  return {
    write(text) {
      const bytes = encoder.encode(text);
      size += bytes.length;
      return writer.write(bytes);
    },
    async end() {
      await writer.close();
      return { bytes: new Uint8Array(await packed), size };
    },
  };
}

/** A browser compresses each write in one go, on the page's thread. */
const PIECE_CHARS = 250_000;

/** Compresses one long text. */
export async function gzipText(text: string): Promise<Gzipped> {
  const writer = gzipWriter();
  for (let start = 0, end; start < text.length; start = end) {
    end = start + PIECE_CHARS;
    // Half a surrogate pair cannot be encoded.
    if (text.codePointAt(end - 1)! > 0xffff) end++;
    await writer.write(text.slice(start, end));
    await nextTask();
  }
  return writer.end();
}
