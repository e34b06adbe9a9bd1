import type { LogFile } from '../logs.js';
import { joinBytes, memoryFile, type Pieces } from './bytes.js';
import { BadFile, checkSize } from './limits.js';

const BLOCK_BYTES = 512;
const MAX_LONG_NAME_BYTES = 64 * 1024;
/** So much of a packed archive is kept in memory. Each further file is unpacked anew when read. */
const MAX_KEPT_BYTES = 64 * 1024 * 1024;

const damaged = (): BadFile => new BadFile('is a damaged or incomplete tar file');

function textAt(bytes: Uint8Array, start: number, length: number): string {
  return new TextDecoder().decode(bytes.subarray(start, start + length)).replace(/\0[^]*/, '');
}

/** In octal digits, or after a marking bit in binary. */
function numberAt(header: Uint8Array, start: number, length: number): number {
  if (header[start] !== 0x80) return parseInt(textAt(header, start, length), 8);
  return header.subarray(start + 1, start + length).reduce((sum, byte) => sum * 256 + byte, 0);
}

/** Whether the bytes begin with a tar header, as its checksum shows. */
export function isTar(bytes: Uint8Array): boolean {
  if (bytes.length < BLOCK_BYTES || !bytes.subarray(0, BLOCK_BYTES).includes(0)) return false;
  const blanked = Uint8Array.from(bytes.subarray(0, BLOCK_BYTES)).fill(0x20, 148, 156);
  return blanked.reduce((sum, byte) => sum + byte, 0) === numberAt(bytes, 148, 8);
}

function nameOf(header: Uint8Array): string {
  const folder = textAt(header, 257, 6) === 'ustar' ? textAt(header, 345, 155) : '';
  return (folder && `${folder}/`) + textAt(header, 0, 100);
}

/** Walks through content that arrives in pieces of any size. */
class ByteReader {
  position = 0;
  private rest: Uint8Array = new Uint8Array();
  private readonly pieces: AsyncIterator<Uint8Array>;

  constructor(pieces: Pieces) {
    this.pieces = pieces[Symbol.asyncIterator]();
  }

  /** Moves on by `count` bytes or to the end, and gives them if they are to be kept. */
  async take(count: number, isKept = true): Promise<Uint8Array> {
    const kept: Uint8Array[] = [];
    const end = this.position + count;
    while (this.position < end) {
      if (!this.rest.length) {
        const next = await this.pieces.next();
        if (next.done) break;
        this.rest = next.value;
      }
      const part = this.rest.subarray(0, end - this.position);
      if (isKept) kept.push(part);
      this.rest = this.rest.subarray(part.length);
      this.position += part.length;
    }
    return joinBytes(kept);
  }

  async close(): Promise<void> {
    await this.pieces.return?.();
  }
}

/** The files of a tar archive. Throws at damage, after the files that come before it. */
export async function* tarFiles(tar: LogFile, limitBytes: number): AsyncGenerator<LogFile> {
  const reader = new ByteReader(tar.bytes());
  let longName: string | undefined;
  try {
    for (;;) {
      const header = await reader.take(BLOCK_BYTES);
      // Reading on to the end lets gzip check its checksum.
      if (header.every((byte) => !byte)) return void (await reader.take(Infinity, false));
      const size = numberAt(header, 124, 12);
      if (!isTar(header) || !(size >= 0)) throw damaged();
      const type = textAt(header, 156, 1);
      const start = reader.position;
      checkSize(start + size, limitBytes);

      if ((type === 'L' || type === 'x') && size <= MAX_LONG_NAME_BYTES) {
        const text = textAt(await reader.take(size), 0, size);
        longName = type === 'L' ? text : /^\d+ path=(.*)$/m.exec(text)?.[1];
      } else {
        const file = {
          name: longName ?? nameOf(header),
          modified: numberAt(header, 136, 12) * 1000,
        };
        const isKept = !!tar.isPacked && start + size <= MAX_KEPT_BYTES;
        const content = await reader.take(size, isKept);
        const bytes = (from = 0, to = size): Pieces =>
          tar.bytes(start + from, start + Math.min(to, size));
        longName = undefined;
        if (type === '0' || type === '') {
          yield isKept
            ? memoryFile(content, file)
            : { ...file, size, isPacked: tar.isPacked, bytes };
        }
      }
      if (reader.position < start + size) throw damaged();
      await reader.take((BLOCK_BYTES - (size % BLOCK_BYTES)) % BLOCK_BYTES, false);
    }
  } finally {
    await reader.close();
  }
}
