import { createReadStream, readdirSync, type Stats, statSync } from 'node:fs';
import { join } from 'node:path';
import { attempt } from '../../platform/attempt.js';
import { MAX_FILES } from '../../reading/files/limits.js';
import { byAge, rolledName } from '../../reading/files/rolled-names.js';
import type { LogFile } from '../../reading/logs.js';
import { collectorExtras } from '../../reading/sources/collector-folder.js';
import { diskFile, toBadFile, pipeFile } from './disk-file.js';
import { Tailer } from './tailer.js';
import { type HeldFile, hold, release } from './rolled-set.js';

/** A file or a pipe, by its path. */
export interface FoundPath {
  path: string;
  stats: Stats;
}

/** Runs `action`, and throws its failure as a sentence about the path. */
export function atPath<Result>(path: string, action: () => Result): Result {
  try {
    return action();
  } catch (cause) {
    throw new Error(`${path} ${toBadFile(cause).message}.`, { cause });
  }
}

/**
 * The files in and below a folder. Hidden ones, `node_modules` and links to folders are left out, and
 * so is what a collector keeps beside its records.
 */
function* filesBelow(folder: string): Generator<FoundPath> {
  const entries = atPath(folder, () => readdirSync(folder, { withFileTypes: true }));
  entries.sort((one, other) => (one.name < other.name ? -1 : 1));
  const isExtra = collectorExtras(entries.map(({ name }) => name));
  for (const entry of entries) {
    if (entry.name.startsWith('.') || entry.name === 'node_modules' || isExtra(entry.name))
      continue;
    const path = join(folder, entry.name);
    const stats = attempt(() => statSync(path));
    if (entry.isDirectory()) yield* filesBelow(path);
    else if (stats?.isFile()) yield { path, stats };
  }
}

function filesAt(path: string): LogFile[] {
  if (path === '-') return [pipeFile('stdin', process.stdin)];
  const stats = atPath(path, () => statSync(path));
  if (stats.isFile()) return [diskFile(path, stats)];
  if (!stats.isDirectory()) return [pipeFile(path, createReadStream(path))];
  const files: LogFile[] = [];
  for (const found of filesBelow(path)) {
    files.push({ ...diskFile(found.path, found.stats), isFound: true });
    if (files.length > MAX_FILES)
      throw new Error(`${path} holds more than the limit of ${MAX_FILES} files.`);
  }
  if (!files.length) throw new Error(`${path} is a folder with no files in it.`);
  return files;
}

/** The files that the paths name. A folder stands for all in it, and `-` for the standard input. */
export function findFiles(paths: string[]): LogFile[] {
  return paths.flatMap(filesAt);
}

/** The same files, held open until `signal` aborts. The newest of each rolled set is followed. */
export function followed(files: LogFile[], signal?: AbortSignal): Promise<LogFile[]> {
  const oldestFirst = files.toSorted((one, other) =>
    byAge(rolledName(one.name), rolledName(other.name)),
  );
  const newest = new Map(oldestFirst.map((file) => [rolledName(file.name).log, file]));
  const allHeld: HeldFile[] = [];
  signal?.addEventListener('abort', () => release(allHeld));

  async function holdAndFollow(file: LogFile): Promise<LogFile> {
    const held = file.size === undefined ? undefined : hold(file.name);
    if (!held) return file;
    allHeld.push(held);
    const heldFile = { ...file, ...diskFile(held.path, held.stats, held.descriptor) };
    const { log, isPacked } = rolledName(file.name);
    if (isPacked || newest.get(log) !== file) return heldFile;
    const tailer = await Tailer.of(held);
    return { ...heldFile, follow: () => tailer.bytes(signal) };
  }
  return Promise.all(files.map(holdAndFollow));
}
