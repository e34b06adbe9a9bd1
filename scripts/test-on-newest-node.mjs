// Runs the tests that need no browser on the newest Node: `NEWEST_NODE`, or else conda-forge's.
import { execFileSync, spawnSync } from 'node:child_process';
import { existsSync } from 'node:fs';
import { delimiter, dirname, resolve } from 'node:path';
import { onPath } from '../test/support/debian.mjs';

const FOLDER = resolve('.cache/newest-node');

function fromCondaForge() {
  const node = `${FOLDER}/bin/node`;
  if (existsSync(node)) return node;
  if (!onPath('micromamba')) {
    throw new Error(
      'The newest Node is missing. Install micromamba, or set NEWEST_NODE to its path.',
    );
  }
  const channel = ['--override-channels', '--channel', 'conda-forge'];
  const args = ['create', '--yes', '--quiet', '--prefix', FOLDER, ...channel, 'nodejs'];
  execFileSync('micromamba', args, { stdio: 'inherit' });
  return node;
}

const node = process.env.NEWEST_NODE || fromCondaForge();
const options = {
  stdio: 'inherit',
  // The programs that the tests start must find this Node too.
  env: { ...process.env, PATH: dirname(node) + delimiter + process.env.PATH },
};
const vitest = ['node_modules/vitest/vitest.mjs', 'run', '--config', 'test/unit/vitest.config.mjs'];

execFileSync(node, ['--version'], options);
process.exitCode = spawnSync(node, [...vitest, ...process.argv.slice(2)], options).status ?? 1;
