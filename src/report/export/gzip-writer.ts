import { gzipNow } from '../../channel/exit/gzip-now.js';
import { nextTask } from '../../store/next-task.js';
import { utf8 } from './utf8.js';

/** Bytes in the gzip format, and the size of what they unpack to. */
export interface Gzipped {
  bytes: Uint8Array<ArrayBuffer>;
  size: number;
}

/** Compresses text piece by piece. */
export interface GzipWriter {
  write(text: string): Promise<void>;
  end(): Promise<Gzipped>;
}

/** A browser compresses each write in one go, on the page's thread. */
const PIECE_CHARS = 250_000;

/** Holds only the packed form in full. */
function streamingWriter(): GzipWriter {
  const { readable, writable } = new CompressionStream('gzip');
  const packed = new Response(readable).arrayBuffer();
  const writer = writable.getWriter();
  let size = 0;
  return {
    async write(text) {
      const bytes = utf8(text);
      size += bytes.length;
      await writer.write(bytes);
    },
    async end() {
      await writer.close();
      return { bytes: new Uint8Array(await packed), size };
    },
  };
}

function gatheringWriter(): GzipWriter {
  let whole = '';
  return {
    async write(text) {
      whole += text;
    },
    async end() {
      const bytes = utf8(whole);
      return { bytes: gzipNow(bytes), size: bytes.length };
    },
  };
}

/** Uses the browser's compressor. Test runners with a made-up DOM lack it, or have half of it. */
export function gzipWriter(): GzipWriter {
  try {
    return streamingWriter();
  } catch {
    return gatheringWriter();
  }
}

/** Compresses one long text. */
export async function gzipText(text: string): Promise<Gzipped> {
  const writer = gzipWriter();
  let start = 0;
  while (start < text.length) {
    let end = start + PIECE_CHARS;
    const splitsSurrogatePair = (text.codePointAt(end - 1) ?? 0) > 0xffff;
    if (splitsSurrogatePair) end++;
    await writer.write(text.slice(start, end));
    await nextTask();
    start = end;
  }
  return writer.end();
}
