// Makes a clone ready: installs what the lock file lists and builds, each only if need be.
import { execSync } from 'node:child_process';
import { existsSync, readFileSync } from 'node:fs';
import { fileURLToPath } from 'node:url';
import { isBuilt } from './build-stamp.mjs';

process.chdir(fileURLToPath(new URL('..', import.meta.url)));
const readJson = (path) => (existsSync(path) ? JSON.parse(readFileSync(path, 'utf8')) : {});

const isInstalled = Object.entries(readJson('package-lock.json').packages).every(
  ([folder, { version, optional }]) =>
    !folder || optional || readJson(`${folder}/package.json`).version === version,
);

if (!isInstalled) {
  // As `prepare`, this inherits the flags of `npm pack --dry-run` or `npm install -g`, and shares
  // its standard output with `npm pack --json`.
  execSync('npm ci --include=dev --ignore-scripts --dry-run=false --global=false', {
    stdio: ['ignore', process.stderr, process.stderr],
  });
}
if (!isBuilt()) await import('./build.mjs');
