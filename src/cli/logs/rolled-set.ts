import { closeSync, fstatSync, openSync, readdirSync, type Stats, statSync } from 'node:fs';
import { basename, dirname, join } from 'node:path';
import { attempt } from '../../platform/attempt.js';
import { byAge, rolledName } from '../../reading/files/rolled-names.js';
import { readAt } from './disk-file.js';

const MAX_TRIES = 20;
/** A file is recognised by this many of its first bytes. */
export const HEAD_BYTES = 4096;

/** A file that is held open, so that renaming it changes nothing. */
export interface HeldFile {
  path: string;
  descriptor: number;
  stats: Stats;
  /** Its first bytes when it was opened. */
  head: Buffer;
  isReleased?: boolean;
}

/** Undefined if there is no such file, or it cannot be read. */
export function hold(path: string): HeldFile | undefined {
  if (!attempt(() => statSync(path).isFile())) return;
  const descriptor = attempt(() => openSync(path, 'r'));
  if (descriptor === undefined) return;
  return {
    path,
    descriptor,
    stats: fstatSync(descriptor),
    head: readAt(descriptor, 0, HEAD_BYTES),
  };
}

/** Closes the files that are still open. */
export function release(files: HeldFile[]): void {
  for (const file of files) {
    if (!file.isReleased) closeSync(file.descriptor);
    file.isReleased = true;
  }
}

/** Whether the file still has the name under which it was opened. */
export function isInPlace({ path, stats }: HeldFile): boolean {
  return attempt(() => statSync(path).ino) === stats.ino;
}

function pathsOfSet(path: string): string[] {
  const folder = dirname(path);
  const { log } = rolledName(basename(path));
  return (attempt(() => readdirSync(folder)) ?? [basename(path)])
    .filter((name) => rolledName(name).log === log)
    .sort((one, other) => byAge(rolledName(one), rolledName(other)))
    .map((name) => join(folder, name));
}

/** Opens a log and its archives as they are at one moment, the oldest first, even while they roll. */
export function holdSet(path: string): HeldFile[] {
  for (let tries = 1; ; tries++) {
    const paths = pathsOfSet(path);
    const files = paths.flatMap((each) => hold(each) ?? []);
    const isSteady = files.every(isInPlace) && pathsOfSet(path).join() === paths.join();
    if (isSteady || tries === MAX_TRIES) return files;
    release(files);
  }
}
