import type { LogFile } from '../logs.js';
import { checkSize } from './limits.js';

/** Content that arrives piece by piece. */
export type Pieces = AsyncIterable<Uint8Array>;

/** The pieces as one. */
export function joinBytes(pieces: Uint8Array[]): Uint8Array {
  if (pieces.length === 1 && pieces[0]) return pieces[0];
  const whole = new Uint8Array(pieces.reduce((sum, { length }) => sum + length, 0));
  let at = 0;
  for (const piece of pieces) {
    whole.set(piece, at);
    at += piece.length;
  }
  return whole;
}

/** All of the content. Throws as soon as it is past the limit. */
export async function allBytes(pieces: Pieces, limitBytes?: number): Promise<Uint8Array> {
  const all: Uint8Array[] = [];
  let size = 0;
  for await (const piece of pieces) {
    size += piece.length;
    checkSize(size, limitBytes);
    all.push(piece);
  }
  return joinBytes(all);
}

/** Part of a file, for reading numbers from. */
export async function bytesAt(file: LogFile, start: number, end?: number): Promise<DataView> {
  const { buffer, byteOffset, length } = await allBytes(file.bytes(start, end));
  return new DataView(buffer, byteOffset, length);
}

/** Part of content that can only be read from its start. */
export async function* sliceOf(pieces: Pieces, start = 0, end = Infinity): Pieces {
  let at = 0;
  for await (const piece of pieces) {
    if (at + piece.length >= start) yield piece.subarray(Math.max(0, start - at), end - at);
    at += piece.length;
    if (at >= end) return;
  }
}

/** A stream's pieces. Safari's streams cannot be iterated. */
export async function* streamBytes<Piece>(stream: ReadableStream<Piece>): AsyncGenerator<Piece> {
  const reader = stream.getReader();
  try {
    for (let next = await reader.read(); !next.done; next = await reader.read()) yield next.value;
  } finally {
    reader.cancel().catch(() => {});
  }
}

/** Content in memory as a file. */
export function memoryFile(content: Uint8Array, file: Omit<LogFile, 'bytes' | 'size'>): LogFile {
  const PIECE_BYTES = 64 * 1024;
  async function* bytes(start?: number, end?: number): Pieces {
    const part = content.subarray(start, end);
    for (let at = 0; at < part.length; at += PIECE_BYTES) yield part.subarray(at, at + PIECE_BYTES);
  }
  return { ...file, size: content.length, isPacked: false, bytes };
}
