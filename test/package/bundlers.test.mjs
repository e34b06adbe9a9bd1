import { readFileSync } from 'node:fs';
import { promisify } from 'node:util';
import { describe, expect, test } from 'vitest';
import { pageWith, startHost } from './support/host.mjs';
import { importTool, inProject, installed, run, writeInProject } from './support/project.mjs';
import { expectFallback, expectFlawless, expectWholeJob, useVisitor } from './support/visitor.mjs';

const visit = useVisitor();
const MAIN = inProject('plain/main.js');

const hostBundle = (folder, { type, texts, headers } = {}) =>
  startHost({
    folders: { '/assets/': inProject('out', folder) },
    texts: { '/': pageWith('/assets/main.js', type), ...texts },
    headers,
  });

/** Builds without a warning, and gives the paths of the modules that went in. */
async function webpack(folder, entry, { output, target } = {}) {
  const { default: compile } = await importTool('webpack');
  const stats = await promisify(compile)({
    mode: 'production',
    context: inProject(),
    entry,
    target,
    // The viewer for an export's report.html is over webpack's limit, and is fetched only for that.
    performance: false,
    output: { path: inProject('out', folder), clean: true, ...output },
  });
  expect(stats.toString('errors-warnings')).not.toMatch(/warning|error/i);
  return [...stats.compilation.modules].flatMap(({ resource }) => resource ?? []);
}

async function rollup(folder) {
  const { rollup } = await importTool('rollup');
  const { nodeResolve } = await importTool('@rollup/plugin-node-resolve');
  const onwarn = (warning) => expect.unreachable(warning.message);
  const bundle = await rollup({ input: MAIN, plugins: [nodeResolve({ browser: true })], onwarn });
  await bundle.write({ dir: inProject('out', folder) });
}

async function esbuild(folder, options) {
  const { build } = await importTool('esbuild');
  const outdir = inProject('out', folder);
  const result = await build({
    entryPoints: [MAIN],
    bundle: true,
    minify: true,
    outdir,
    ...options,
  });
  expect(result.warnings).toEqual([]);
  return result;
}

describe('webpack 5', () => {
  test("carries the worker's file", async () => {
    await webpack('webpack', MAIN, { output: { assetModuleFilename: '[name].[hash][ext]' } });
    const host = await hostBundle('webpack', { type: 'text/javascript' });
    await expectFlawless(await visit(host.url), () => host.received);
  });

  test("works inside an app's own worker", async () => {
    writeInProject('plain/starter.js', `new Worker(new URL('./main.js', import.meta.url));`);
    await webpack('webpack-worker', inProject('plain/starter.js'));
    const host = await hostBundle('webpack-worker', { type: 'text/javascript' });
    const page = await visit(host.url);
    await expect.poll(() => page.workers().length).toBeGreaterThan(0);
    const status = await expectWholeJob(page.workers()[0], () => host.received);
    expect(status).toMatchObject({ storage: 'indexeddb', thread: 'worker' });
    expect(page.complaints).toEqual([]);
  });
});

test("an app's `require` gets the modules too, which can be left out when not used", async () => {
  const entry = inProject('plain/required.cjs');
  writeInProject(entry, `require('logspool').getLogger().info('hello');`);
  const { metafile } = await esbuild('required', { entryPoints: [entry], metafile: true });
  for (const paths of [Object.keys(metafile.inputs), await webpack('required', entry)]) {
    expect(paths.join()).toContain('logspool/dist/loggers/logger.js');
    expect(paths.join()).not.toContain('logspool/dist/cjs');
  }
});

test("a server's bundle may hold the collector without the clients that it doesn't use", async () => {
  const entry = inProject('plain/server.mjs');
  writeInProject(
    entry,
    `import { createCollector } from 'logspool/collector';
    const collector = createCollector({ dir: 'logs' });
    collector.ready.then(collector.close).then(() => console.log('closed'));`,
  );
  await esbuild('server-esbuild', { entryPoints: { main: entry }, platform: 'node' });
  await webpack('server-webpack', entry, { target: 'node' });
  for (const folder of ['server-esbuild', 'server-webpack']) {
    expect(await run(`out/${folder}`, 'node', 'main.js')).toBe('closed\n');
  }
});

describe.each([
  ['rollup', 'module', rollup],
  ['esbuild-split', 'module', (folder) => esbuild(folder, { format: 'esm', splitting: true })],
  ['esbuild-script', 'text/javascript', esbuild],
])("%s, which can't carry the worker's file,", (folder, type, build) => {
  test("warns once, goes on, and doesn't start the app's worker.js", async () => {
    await build(folder);
    const host = await hostBundle(folder, { type, texts: { '/worker.js': '' } });
    await expectFallback(await visit(host.url), () => host.received);
    expect(host.served).not.toContain('/worker.js');
  });

  test("is quiet with the warning's fix, even under default-src 'self'", async () => {
    await build(folder);
    const host = await hostBundle(folder, {
      type,
      texts: {
        '/js/logspool-worker.js': readFileSync(installed('logspool/dist/logspool-worker.js')),
      },
      headers: { 'content-security-policy': "default-src 'self'" },
    });
    const page = await visit(`${host.url}/?workerUrl=/js/logspool-worker.js`);
    await expectFlawless(page, () => host.received);
  });
});
