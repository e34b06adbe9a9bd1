import { readdir, rm } from 'node:fs/promises';
import { join } from 'node:path';
import { ignoreMissing } from '../trouble.js';

/** Deletes the files of a folder whose names begin with one of those numbers. */
export async function removeNumbered(
  folder: string,
  isGone: (number: number) => boolean,
): Promise<void> {
  for (const name of (await readdir(folder).catch(ignoreMissing)) ?? []) {
    if (isGone(parseInt(name))) await rm(join(folder, name), { force: true });
  }
}
