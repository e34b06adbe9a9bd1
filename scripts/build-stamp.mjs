// Remembers what dist/ was built from, so that no command builds the same thing again.
import { createHash } from 'node:crypto';
import { existsSync, readdirSync, readFileSync, statSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';

/** Inside dist/, so that it goes with it. `files` in package.json leaves it out of the package. */
const STAMP = 'dist/.built-from';
const INPUT_FOLDERS = ['src', 'scripts'];
const INPUT_FILES = [
  'package.json',
  'package-lock.json',
  'rollup.config.mjs',
  'tsconfig.base.json',
];

function hashOfInputs() {
  const inFolders = INPUT_FOLDERS.flatMap((folder) =>
    readdirSync(folder, { recursive: true }).map((name) => join(folder, name)),
  );
  const hash = createHash('sha256');
  for (const path of [...INPUT_FILES, ...inFolders.sort()]) {
    if (statSync(path).isFile()) hash.update(`${path}\0`).update(readFileSync(path));
  }
  return hash.digest('hex');
}

export const isBuilt = () => existsSync(STAMP) && readFileSync(STAMP, 'utf8') === hashOfInputs();

/** Gives the way to mark the build as done. An edit in the meantime leaves it out of date. */
export function beginBuild() {
  const hash = hashOfInputs();
  return () => writeFileSync(STAMP, hash);
}
