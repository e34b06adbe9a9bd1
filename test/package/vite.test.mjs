import { readFileSync } from 'node:fs';
import { setTimeout as sleep } from 'node:timers/promises';
import { expect, test } from 'vitest';
import { stored, tempFolder } from '../support/collector.mjs';
import { messagesOf } from '../support/logging.mjs';
import { startHost } from './support/host.mjs';
import { countListeners } from './support/listeners.mjs';
import { inProject, run, startServer, writeInProject } from './support/project.mjs';
import {
  expectFallback,
  expectFlawless,
  expectWholeJob,
  useVisitor,
  workerUrls,
} from './support/visitor.mjs';
import { serveWithVite, VITE, VITE_5, VITE_7 } from './support/vite.mjs';

const visit = useVisitor();

/** Opens an app on a dev server with a cold cache. It ships to a host of its own. */
async function visitDevServer(app, vite, ...args) {
  const [server, host] = await Promise.all([
    serveWithVite(app, vite, '--force', ...args),
    startHost(),
  ]);
  return { server, host, page: await visit(`${server.url}?ship=${host.url}/logs`) };
}

test('a React app built with Vite stores 100,000 records, ships each to logspool collect and exports them', async () => {
  expect(await run('react', 'node', VITE, 'build')).not.toMatch(/warn|\(!\)|externalized/i);
  const dir = tempFolder();
  const collector = await startServer('.', 'logspool', 'collect', '--port', '0', '--dir', dir);
  const { url } = await serveWithVite('react', VITE, 'preview');
  const page = await visit(`${url}?ship=${collector.url}/logs`);
  await expectFlawless(page, () => stored(dir), 100_000);
});

test.each([
  ['Vite', 'react', VITE],
  ['Vite 7', 'plain', VITE_7],
])("a build by %s, under a sub-path and default-src 'self'", async (_, app, vite) => {
  await run(app, 'node', vite, 'build', '--base=/shop/', '--outDir=sub-path');
  const host = await startHost({
    folders: { '/shop/': inProject(app, 'sub-path') },
    headers: { 'content-security-policy': "default-src 'self'" },
  });
  await expectFlawless(await visit(`${host.url}/shop/`), () => host.received);
});

test("a build that inlines every asset still gives the worker the origin's database", async () => {
  await run('plain', 'node', VITE, 'build', '--assetsInlineLimit=1000000', '--outDir=inlined');
  const host = await startHost({ folders: { '/': inProject('plain/inlined') } });
  const page = await visit(host.url);
  const status = await expectWholeJob(page, () => host.received);
  expect(status).toMatchObject({ storage: 'indexeddb', thread: 'worker' });
  expect(page.complaints).toEqual([]);
});

test.each(['/', '/shop/'])("Vite's dev server at %s", async (base) => {
  const { server, host, page } = await visitDevServer('react', VITE, `--base=${base}`);
  await expectFlawless(page, () => host.received);
  expect(server.output).not.toMatch(/warn|error|reloading|sourcemap/i);
});

const OLDER_VITES = [
  ['Vite 7', VITE_7],
  ['Vite 5', VITE_5],
];

test.each(OLDER_VITES)(
  "%s's dev server loses the worker's file, so logspool warns once and goes on",
  async (_, vite) => {
    const { host, page } = await visitDevServer('plain', vite);
    await expectFallback(page, () => host.received);
  },
);

test.each(OLDER_VITES)(
  "%s's dev server keeps it when logspool is not pre-bundled",
  async (_, vite) => {
    const config = `export default { optimizeDeps: { exclude: ['logspool'] } };`;
    writeInProject('plain/exclude.config.mjs', config);
    const { host, page } = await visitDevServer('plain', vite, '--config=exclude.config.mjs');
    await expectFlawless(page, () => host.received);
  },
);

test('hot module replacement doubles no worker, listener or line', async () => {
  const source = readFileSync(inProject('hot/main.js'), 'utf8');
  const { host, page } = await visitDevServer('hot', VITE);
  const reaches = (edition) =>
    page.waitForFunction((edition) => globalThis.editions?.includes(edition), {}, edition);
  await reaches(0);
  const listeners = await countListeners(page);

  for (const edition of [1, 2, 3]) {
    // Vite's watcher ignores a change that follows another within 50 ms.
    await sleep(500);
    writeInProject('hot/main.js', source.replace('edition = 0', `edition = ${edition}`));
    await reaches(edition);
  }

  // A reload would have begun the list again.
  expect(await page.evaluate(() => globalThis.editions)).toEqual([0, 1, 2, 3]);
  expect(messagesOf(host.received).filter((text) => /^(edition|console) /.test(text))).toEqual(
    [0, 1, 2, 3].flatMap((edition) => [`edition ${edition}`, `console ${edition}`]),
  );
  expect(workerUrls(page)).toHaveLength(1);
  expect(listeners).toHaveProperty('pagehide');
  expect(await countListeners(page)).toEqual(listeners);
  expect(page.complaints).toEqual([]);
});
