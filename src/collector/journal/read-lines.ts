import { open } from 'node:fs/promises';
import { ignoreMissing } from '../errors.js';

const BLOCK_BYTES = 1 << 20;

/** Cuts a stream of bytes at line ends only. The last piece may lack its ending. */
export async function* wholeLines(
  chunks: AsyncIterable<Buffer>,
  maxLineBytes = Infinity,
): AsyncGenerator<Buffer> {
  let rest: Buffer[] = [];
  let restBytes = 0;
  for await (const chunk of chunks) {
    const end = chunk.lastIndexOf('\n') + 1;
    if (end) {
      yield Buffer.concat([...rest, chunk.subarray(0, end)]);
      rest = [];
      restBytes = 0;
    }
    rest.push(chunk.subarray(end));
    restBytes += chunk.length - end;
    if (restBytes > maxLineBytes) throw new RangeError(`a line is over ${maxLineBytes} bytes`);
  }
  if (restBytes) yield Buffer.concat(rest);
}

/** A file's lines from byte `start` up to `end`, about a megabyte at a time. None if it is gone. */
export async function* readLines(path: string, start: number, end: number): AsyncGenerator<Buffer> {
  const file = start < end && (await open(path).catch(ignoreMissing));
  if (!file) return;
  const highWaterMark = Math.min(BLOCK_BYTES, end - start);
  yield* wholeLines(file.createReadStream({ start, end: end - 1, highWaterMark }));
}
