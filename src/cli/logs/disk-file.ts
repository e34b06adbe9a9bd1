import { closeSync, openSync, readSync, type Stats } from 'node:fs';
import type { Readable } from 'node:stream';
import type { Pieces } from '../../reading/files/bytes.js';
import { BadFile } from '../../reading/files/limits.js';
import type { LogFile } from '../../reading/logs.js';

/** Larger pieces are no faster, and their text would outlive the young heap. */
export const PIECE_BYTES = 64 * 1024;
/** A pipe that is silent for this long has paused. */
const PAUSE_MS = 200;
const REASONS: Record<string, string> = {
  ENOENT: 'does not exist',
  EACCES: 'cannot be read: permission denied',
};

/** A failure of the file system, worded to follow the file's name. */
export function toBadFile(error: unknown): BadFile {
  const { code = '' } = error as NodeJS.ErrnoException;
  return new BadFile(REASONS[code] ?? `cannot be read: ${code}`, { cause: error });
}

/** Up to `length` bytes of an open file. */
export function readAt(descriptor: number, position: number, length: number): Buffer {
  const buffer = Buffer.allocUnsafe(length);
  return buffer.subarray(0, readSync(descriptor, buffer, 0, length, position));
}

/** A file on the disk. With a `descriptor`, it stays the same file when it is renamed. */
export function diskFile(path: string, stats: Stats, descriptor?: number): LogFile {
  async function* bytes(start = 0, end = Infinity): Pieces {
    let open = descriptor;
    try {
      open ??= openSync(path, 'r');
      for (let at = start; at < end;) {
        const piece = readAt(open, at, Math.min(PIECE_BYTES, end - at));
        if (!piece.length) return;
        at += piece.length;
        yield piece;
      }
    } catch (error) {
      throw toBadFile(error);
    } finally {
      if (open !== undefined && open !== descriptor) closeSync(open);
    }
  }
  return { name: path, size: stats.size, modified: stats.mtimeMs, bytes };
}

/** Gives an empty piece for each moment of silence, and returns what ends it. */
async function* withPauses<Value>(coming: Promise<Value>): AsyncGenerator<Uint8Array, Value> {
  // Not `Promise.race`, which would leave a handler on `coming` for each pause.
  let hasCome = false;
  let wake = (): void => {};
  const onCome = (): void => {
    hasCome = true;
    wake();
  };
  coming.then(onCome, onCome);
  while (!hasCome) {
    let timer: NodeJS.Timeout | undefined;
    await new Promise<void>((resolve) => {
      wake = resolve;
      timer = setTimeout(resolve, PAUSE_MS);
    });
    clearTimeout(timer);
    if (!hasCome) yield new Uint8Array();
  }
  return coming;
}

/** The standard input, or another pipe. */
export function pipeFile(name: string, stream: Readable): LogFile {
  async function* bytes(): Pieces {
    const pieces = stream[Symbol.asyncIterator]() as AsyncIterator<Buffer>;
    try {
      for (;;) {
        const next = yield* withPauses(pieces.next());
        if (next.done) return;
        yield next.value;
      }
    } catch (error) {
      throw toBadFile(error);
    } finally {
      stream.destroy();
    }
  }
  return { name, size: undefined, bytes };
}
