// Builds an app with the real Rollup and Vite, runs it, and asks a real collector about its errors.
import { cpSync, mkdirSync, readdirSync, readFileSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { nodeResolve } from '@rollup/plugin-node-resolve';
import express from 'express';
import { rollup } from 'rollup';
import { build } from 'vite';
import { afterAll, beforeAll, describe, expect, onTestFinished, test } from 'vitest';
import { logspool } from '../../dist/plugin/index.js';
import { launchChromium } from '../support/chromium.mjs';
import { mountCollector, serve, stored, tempFolder } from '../support/collector.mjs';

const MAPS_TOKEN = 'maps-token';
const SOURCES = {
  'index.html': '<script type="module" src="/main.js"></script>',
  'main.js': `import { configure, flush, getLogger, rollingFile, status } from 'logspool';
configure({ app: { name: 'shop' }, root: { appenders: [rollingFile({ ship: { url: '/logs' } })] } });
globalThis.result = import('./cart.js')
  .catch((error) => getLogger('shop').error('no cart', error))
  .then(() => flush({ ship: true }))
  .then(status);`,
  'cart.js': `function totalOf(cart) {
  return cart.items.length;
}
export const total = totalOf(JSON.parse('{}'));`,
  'plain.js': `import './style.css';
document.title = new URL('./world.map', import.meta.url);
new Worker(new URL('./cart.js', import.meta.url), { type: 'module' });`,
  'style.css': 'p { color: red }',
  'world.map': 'x'.repeat(5000),
};

let browser;
beforeAll(async () => void (browser = await launchChromium()));
afterAll(() => browser?.close());

function createApp() {
  const root = tempFolder();
  for (const [name, text] of Object.entries(SOURCES)) writeFileSync(join(root, name), text);
  mkdirSync(join(root, 'node_modules/logspool'), { recursive: true });
  for (const path of ['package.json', 'dist']) {
    cpSync(path, join(root, 'node_modules/logspool', path), { recursive: true });
  }
  return root;
}

const withVite = (root, options, settings) =>
  build({ root, logLevel: 'silent', plugins: [logspool(options)], build: settings });

async function withRollup(root, options, { input = 'main.js', onwarn, ...output } = {}) {
  const plugins = [nodeResolve({ browser: true }), logspool(options)];
  const bundle = await rollup({ input: join(root, input), plugins, onwarn });
  await bundle.write({ dir: join(root, 'dist'), ...output });
  writeFileSync(join(root, 'dist/index.html'), SOURCES['index.html']);
}

const builtFiles = (root) => readdirSync(join(root, 'dist'), { recursive: true });
const readBuilt = (root, path) => readFileSync(join(root, 'dist', path), 'utf8');

describe.each([
  ['Rollup', withRollup],
  ['Vite', withVite],
])('%s', (_, buildApp) => {
  test('an error finds its source by debug id alone, and no map is deployed', async () => {
    const collector = await mountCollector({ mapsToken: MAPS_TOKEN });
    const root = createApp();
    await buildApp(root, { url: collector.url, token: MAPS_TOKEN });
    expect(builtFiles(root).filter((path) => path.endsWith('.map'))).toEqual([]);
    for (const path of builtFiles(root).filter((it) => /(index|main|cart).*\.js$/.test(it))) {
      expect(readBuilt(root, path)).not.toMatch(/^\/\/# sourceMappingURL/m);
    }

    const site = express()
      .use(express.static(join(root, 'dist')))
      .use(collector.handler);
    const page = await browser.newPage();
    onTestFinished(() => page.close());
    await page.goto(await serve(site));
    expect(await page.evaluate(() => globalThis.result)).toMatchObject({ thread: 'worker' });
    expect(page.workers()[0].url()).toMatch(/^http.*logspool-worker/);

    const [{ error }] = stored(collector.dir);
    const maps = await (await collector.get('/api/maps')).json();
    const { debugId } = maps.find(({ path }) => path.includes('cart'));
    expect(Object.values(error.debugIds).map((id) => id.replaceAll('-', ''))).toEqual([debugId]);
    await expect
      .poll(async () => (await collector.get('/api/errors')).json())
      .toMatchObject([{ place: { source: 'cart.js', line: 2, function: 'totalOf' } }]);
  });

  test('a refused upload fails the build, before it writes anything', async () => {
    const { url } = await mountCollector({ mapsToken: MAPS_TOKEN });
    const root = createApp();
    await expect(buildApp(root, { url, token: 'wrong' })).rejects.toThrow(/not uploaded.* 401/);
    expect(readdirSync(root)).not.toContain('dist');
  });
});

test("Vite: an app's worker gets a debug id, and its other files stay", async () => {
  const collector = await mountCollector({ mapsToken: MAPS_TOKEN });
  const root = createApp();
  const options = { url: collector.url, token: MAPS_TOKEN, app: 'shop', version: '1.2.0' };
  await withVite(root, options, {
    sourcemap: true,
    rollupOptions: { input: join(root, 'plain.js') },
  });

  const maps = await (await collector.get('/api/maps')).json();
  const worker = maps.find(({ path }) => path.includes('cart'));
  expect(worker).toMatchObject({ app: 'shop', version: '1.2.0' });
  expect(readBuilt(root, worker.scripts[0]).replaceAll('-', '')).toMatch(
    new RegExp(`logspoolDebugIds.*${worker.debugId}`),
  );
  expect(builtFiles(root).filter((path) => path.endsWith('.map'))).toEqual([
    expect.stringContaining('world'),
  ]);
});

test("Vite: a server's build is left as it is", async () => {
  const root = createApp();
  await withVite(root, {}, { ssr: 'cart.js', sourcemap: true });
  expect(builtFiles(root)).toEqual([expect.stringMatching(/js$/), expect.stringMatching(/map$/)]);
  expect(readBuilt(root, builtFiles(root)[0])).not.toContain('logspoolDebugIds');
});

test('a debug id changes only with the code, and strict mode holds', async () => {
  const root = createApp();
  async function idOfBuild() {
    await withRollup(root, { keepMaps: true }, { input: 'cart.js', format: 'cjs' });
    const { debugId } = JSON.parse(readBuilt(root, 'cart.js.map'));
    expect(readBuilt(root, 'cart.js')).toMatch(new RegExp(`^'use strict';.*"${debugId}"`));
    return debugId;
  }
  const first = await idOfBuild();
  expect(first).toMatch(/^[\da-f]{8}(-[\da-f]{4}){3}-[\da-f]{12}$/);
  expect(await idOfBuild()).toBe(first);
  writeFileSync(join(root, 'cart.js'), 'export const total = 1;');
  expect(await idOfBuild()).not.toBe(first);
});

test('with no collector named, it warns, and still deploys no map', async () => {
  const root = createApp();
  const warnings = [];
  const onwarn = ({ message }) => warnings.push(message);
  await withRollup(root, {}, { input: 'cart.js', sourcemap: 'inline', onwarn });
  expect(warnings).toEqual([expect.stringContaining('`url` is not set')]);
  expect(builtFiles(root)).toEqual(['cart.js', 'index.html']);
  expect(readBuilt(root, 'cart.js')).not.toContain('sourceMappingURL');
  expect(() => logspool({ uri: 'x' })).toThrow('one of url, token');
});
