import { execFileSync } from 'node:child_process';
import { mkdirSync, mkdtempSync, realpathSync, rmSync, writeFileSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join, resolve } from 'node:path';
import { usersEnvironment } from './environment.mjs';

/**
 * Packs the checkout, and installs the tarball with `tools` in a new project outside it.
 * With `KEEP_PROJECTS=<folder>` the project stays there, and the next run only installs the tarball.
 */
export function createProject(name, tools) {
  const kept = process.env.KEEP_PROJECTS;
  const path = kept ? resolve(kept, name) : mkdtempSync(join(tmpdir(), `logspool-${name}-`));
  mkdirSync(path, { recursive: true });
  const folder = realpathSync(path);
  const remove = () => kept || rmSync(folder, { recursive: true, force: true });
  const npm = (cwd, ...args) =>
    execFileSync('npm', args, { cwd, env: usersEnvironment(), encoding: 'utf8' });
  try {
    const [{ filename, files }] = JSON.parse(
      npm('.', 'pack', '--json', '--pack-destination', folder),
    );
    const tarball = join(folder, filename);
    writeFileSync(join(folder, 'package.json'), '{ "private": true }\n');
    rmSync(join(folder, 'node_modules/logspool'), { recursive: true, force: true });
    npm(folder, 'install', '--ignore-scripts', '--prefer-offline', tarball, ...tools);
    return { project: { folder, tarball, files: files.map(({ path }) => path) }, remove };
  } catch (error) {
    remove();
    throw error;
  }
}
