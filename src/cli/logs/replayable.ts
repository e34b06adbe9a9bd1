import type { Pieces } from '../../reading/files/bytes.js';
import { checkSize } from '../../reading/files/limits.js';
import type { LogFile } from '../../reading/logs.js';

/** A pipe that can be read again from its start, by several readers at once. It is kept in memory. */
export function replayable(pipe: LogFile): LogFile {
  const source = pipe.bytes()[Symbol.asyncIterator]();
  const kept: Uint8Array[] = [];
  let keptBytes = 0;
  /** Settles when the next piece is kept, and stays once the pipe has ended or failed. */
  let coming: Promise<'more' | 'end'> | undefined;

  async function pull(): Promise<'more' | 'end'> {
    const next = await source.next();
    if (next.done) return 'end';
    keptBytes += next.value.length;
    checkSize(keptBytes);
    kept.push(next.value);
    coming = undefined;
    return 'more';
  }

  async function* bytes(): Pieces {
    for (let index = 0; ; index++) {
      if (index === kept.length) {
        coming ??= pull();
        if ((await coming) === 'end') return;
      }
      yield* kept.slice(index, index + 1);
    }
  }
  return { ...pipe, bytes };
}
