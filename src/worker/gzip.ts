import { readBytes, readText } from './read-stream.js';

function pipe(
  bytes: Uint8Array<ArrayBuffer>,
  { readable, writable }: CompressionStream | DecompressionStream,
): ReadableStream<Uint8Array> {
  const writer = writable.getWriter();
  // A failure also reaches whoever reads.
  Promise.all([writer.write(bytes), writer.close()]).catch(() => {});
  return readable;
}

export async function gzip(text: string): Promise<Uint8Array<ArrayBuffer>> {
  return readBytes(pipe(new TextEncoder().encode(text), new CompressionStream('gzip')));
}

export async function gunzip(bytes: Uint8Array<ArrayBuffer>): Promise<string> {
  return readText(pipe(bytes, new DecompressionStream('gzip')));
}
