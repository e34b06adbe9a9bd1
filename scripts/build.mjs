// Builds dist/. `--no-types` leaves out the declarations, which take most of the time.
import { execFileSync } from 'node:child_process';
import { chmodSync, existsSync, rmSync } from 'node:fs';
import { fileURLToPath } from 'node:url';
import { rollup } from 'rollup';

process.chdir(fileURLToPath(new URL('..', import.meta.url)));
const { default: builds } = await import('../rollup.config.mjs');

rmSync('dist', { recursive: true, force: true });
for (const build of builds) await (await rollup(build)).write(build.output);
if (existsSync('dist/cli.js')) chmodSync('dist/cli.js', 0o755);

if (!process.argv.includes('--no-types')) {
  const tsc = 'node_modules/typescript/bin/tsc';
  execFileSync(process.execPath, [tsc, '--emitDeclarationOnly'], { stdio: 'inherit' });
}
