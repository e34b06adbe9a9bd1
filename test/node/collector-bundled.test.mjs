// The index runs from a file of its own, which a server's bundle doesn't carry.
import { execFile } from 'node:child_process';
import { mkdirSync, symlinkSync } from 'node:fs';
import { join } from 'node:path';
import { fileURLToPath } from 'node:url';
import { promisify } from 'node:util';
import { build } from 'esbuild';
import { expect, test } from 'vitest';
import { record, tempFolder } from '../support/collector.mjs';

const ROOT = fileURLToPath(new URL('../..', import.meta.url));
const SERVER = `
  import { createCollector } from './dist/collector/index.js';
  const collector = createCollector({ dir: 'logs', readToken: 't' });
  const call = (path, init) => collector.fetch(new Request('http://localhost' + path, init));
  call('/logs', { method: 'POST', body: ${JSON.stringify(JSON.stringify(record(0)))} })
    .then(() => call('/api/sessions', { headers: { authorization: 'Bearer t' } }))
    .then(async (answer) => console.log(await answer.text()))
    .then(collector.close);`;

test("a collector in a server's bundle searches with the installed package, or says that it lacks it", async () => {
  const cwd = tempFolder();
  await build({
    stdin: { contents: SERVER, resolveDir: ROOT },
    outfile: join(cwd, 'server.cjs'),
    bundle: true,
    platform: 'node',
    packages: 'external',
    logLevel: 'error',
  });
  const search = async () =>
    (await promisify(execFile)(process.execPath, ['server.cjs'], { cwd })).stdout;
  expect(await search()).toContain('searches need the package logspool in node_modules');
  mkdirSync(join(cwd, 'node_modules'));
  symlinkSync(ROOT, join(cwd, 'node_modules/logspool'));
  expect(JSON.parse(await search())).toMatchObject([{ id: 's1', count: 1 }]);
});
