import { type FileHandle, open, rename } from 'node:fs/promises';
import { dirname } from 'node:path';

const TAIL_BLOCK_BYTES = 65_536;

/** Makes a new or renamed file's name outlast a power cut. Windows has no such call. */
export async function syncFolder(path: string): Promise<void> {
  if (process.platform === 'win32') return;
  const folder = await open(path, 'r');
  await folder.sync().finally(() => folder.close());
}

/** Replaces a file as a whole: after a crash it holds the old content or the new. */
export async function replaceFile(
  path: string,
  content: string | Uint8Array,
  mode?: number,
): Promise<void> {
  const file = await open(`${path}.new`, 'w', mode);
  try {
    await file.writeFile(content);
    await file.datasync();
  } finally {
    await file.close();
  }
  await rename(`${path}.new`, path);
  await syncFolder(dirname(path));
}

/** Cuts off a last line that has no ending, and gives the size that is left. */
export async function cutTornLine(file: FileHandle): Promise<number> {
  const { size } = await file.stat();
  const block = Buffer.alloc(TAIL_BLOCK_BYTES);
  let end = size;
  while (end > 0) {
    const start = Math.max(end - block.length, 0);
    const { bytesRead } = await file.read(block, 0, end - start, start);
    end = start + block.subarray(0, bytesRead).lastIndexOf('\n') + 1;
    if (end > start) break;
  }
  if (end < size) await file.truncate(end);
  return end;
}

/** Writes at `size`, the file's known end, and syncs. A write that fails leaves no part behind. */
export async function appendDurably(file: FileHandle, size: number, bytes: Buffer): Promise<void> {
  try {
    for (let done = 0; done < bytes.length;) {
      done += (await file.write(bytes, done, bytes.length - done, size + done)).bytesWritten;
    }
    await file.datasync();
  } catch (error) {
    await file.truncate(size).catch(() => {});
    throw error;
  }
}
