// In Firefox a worker's `response.text()` and `arrayBuffer()` wait for the page's thread, and so for
// the end of a hang. A stream's reader does not.

export async function readBytes(
  stream: ReadableStream<Uint8Array> | null,
): Promise<Uint8Array<ArrayBuffer>> {
  const pieces: Uint8Array[] = [];
  const reader = stream?.getReader();
  for (;;) {
    const piece = (await reader?.read())?.value;
    if (!piece) break;
    pieces.push(piece);
  }
  const bytes = new Uint8Array(pieces.reduce((length, piece) => length + piece.length, 0));
  let offset = 0;
  for (const piece of pieces) {
    bytes.set(piece, offset);
    offset += piece.length;
  }
  return bytes;
}

export async function readText(stream: ReadableStream<Uint8Array> | null): Promise<string> {
  return new TextDecoder().decode(await readBytes(stream));
}
