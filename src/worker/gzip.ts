function pipe(content: BodyInit, transform: CompressionStream | DecompressionStream): Response {
  return new Response(new Response(content).body?.pipeThrough(transform));
}

export async function gzip(text: string): Promise<Uint8Array<ArrayBuffer>> {
  return new Uint8Array(await pipe(text, new CompressionStream('gzip')).arrayBuffer());
}

export function gunzip(bytes: Uint8Array<ArrayBuffer>): Promise<string> {
  return pipe(bytes, new DecompressionStream('gzip')).text();
}
