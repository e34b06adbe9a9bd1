import { execFileSync } from 'node:child_process';
import { cpSync, existsSync, readdirSync, statSync } from 'node:fs';
import { join } from 'node:path';
import { pathToFileURL } from 'node:url';
import { expect, test } from 'vitest';
import { tempFolder } from '../support/collector.mjs';
import { project, run, writeInProject } from './support/project.mjs';
import { hostUnbundled } from './support/unbundled.mjs';
import { expectFlawless, useVisitor } from './support/visitor.mjs';

const visit = useVisitor();

/** A repository of the working tree as it is now, committed or not, with nothing that git ignores. */
async function freshClone() {
  const folder = tempFolder();
  const listing = execFileSync('git', ['ls-files', '-z', '-co', '--exclude-standard']);
  for (const name of String(listing).split('\0').filter(existsSync)) {
    cpSync(name, join(folder, name));
  }
  await run(folder, 'git', 'init');
  await run(folder, 'git', 'add', '.');
  await run(folder, 'git', '-c', 'user.name=test', '-c', 'user.email=', 'commit', '-m', 'Test');
  return folder;
}

test('an install from a git URL has all that the tarball has, and works', async () => {
  const app = tempFolder();
  writeInProject(join(app, 'package.json'), '{}');
  await run(app, 'npm', 'install', '--prefer-offline', `git+${pathToFileURL(await freshClone())}`);

  const folder = join(app, 'node_modules/logspool');
  const files = readdirSync(folder, { recursive: true }).filter((name) =>
    statSync(join(folder, name)).isFile(),
  );
  expect(files.sort()).toEqual(project.files.toSorted());
  const host = await hostUnbundled({ folders: { '/logspool/': join(folder, 'dist') } });
  await expectFlawless(await visit(host.url), () => host.received);
});

test('npm pack installs and builds in a fresh clone, and the next command builds nothing', async () => {
  const clone = await freshClone();
  await run(clone, 'npm', 'pack', '--dry-run', '--prefer-offline');
  const builtAt = () => statSync(join(clone, 'dist/index.js')).mtimeMs;
  const first = builtAt();

  const [{ files }] = JSON.parse(await run(clone, 'npm', 'pack', '--json', '--silent'));
  expect(files.map(({ path }) => path)).toEqual(project.files);
  expect(builtAt()).toBe(first);
});
