// Builds dist/. `--no-types` is the quick build: no types, no CommonJS and no minified modules.
import { chmodSync, rmSync } from 'node:fs';
import { fileURLToPath } from 'node:url';
import { rollup } from 'rollup';
import everything, { essential } from '../rollup.config.mjs';
import { beginBuild } from './build-stamp.mjs';

process.chdir(fileURLToPath(new URL('..', import.meta.url)));
const isQuick = process.argv.includes('--no-types');
const markBuilt = beginBuild();

rmSync('dist', { recursive: true, force: true });
for (const build of isQuick ? essential : everything) {
  await (await rollup({ ...build, logLevel: 'warn' })).write(build.output);
}
chmodSync('dist/cli.js', 0o755);

if (!isQuick) {
  (await import('./declarations.mjs')).writeDeclarations();
  markBuilt();
}
