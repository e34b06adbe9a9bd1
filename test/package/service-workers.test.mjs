import { readFileSync } from 'node:fs';
import { promisify } from 'node:util';
import { beforeAll, describe, expect, onTestFinished, test } from 'vitest';
import { launchChromium } from '../support/chromium.mjs';
import { messagesOf, numbered } from '../support/logging.mjs';
import { startHost } from './support/host.mjs';
import { importTool, inProject, installed, writeInProject } from './support/project.mjs';

const ADVICE = /runInServiceWorker\(\) from 'logspool\/service-worker'/;
const CDN_BUILD = installed('logspool/dist/cdn');
const BUILT = inProject('workers/dist');

let browser;
beforeAll(async () => {
  const [vite, esbuild] = await Promise.all([importTool('vite'), importTool('esbuild')]);
  await vite.build({ root: inProject('workers'), logLevel: 'error' });
  await esbuild.build({
    entryPoints: { 'classic-full': 'full.js' },
    absWorkingDir: inProject('workers'),
    outdir: BUILT,
    bundle: true,
    logLevel: 'error',
  });
  const webpack = promisify((await importTool('webpack')).default);
  await webpack({
    mode: 'production',
    target: 'webworker',
    entry: { 'classic-webpack': inProject('workers/full.js') },
    output: { path: BUILT },
  });
  browser = await launchChromium({ pipe: true, enableExtensions: true });
  return () => browser.close();
});

async function openPage(url) {
  const page = await browser.newPage();
  onTestFinished(() => page.isClosed() || page.close());
  await page.goto(url);
  await page.waitForFunction(() => globalThis.app);
  return page;
}

async function workerAt(url) {
  const target = await browser.waitForTarget((found) => found.url() === url);
  const worker = await target.worker();
  await expect.poll(() => worker.evaluate(() => !!globalThis.setUpLogging)).toBe(true);
  return worker;
}

/** apps/workers/full.js as one file, with URLs in place of the package's names. */
const unbundledScript = () =>
  ['logging.js', 'plain.js', 'full.js']
    .map((name) => readFileSync(inProject('workers', name), 'utf8'))
    .join('')
    .replace(/^import .*'\.\/.*$/gm, '')
    .replace(/from '(?:logspool\/)?(.*)'/g, "from '/cdn/$1.js'");

/** A site with the script as its service worker, and no page open. */
async function startWebApp(script) {
  const texts = { '/blank': '<!doctype html>', '/unbundled.js': unbundledScript() };
  const host = await startHost({ folders: { '/': BUILT, '/cdn/': CDN_BUILD }, texts });
  const page = await browser.newPage();
  await page.goto(`${host.url}/blank`);
  const type = script.startsWith('classic') ? 'classic' : 'module';
  await page.evaluate(
    async (script, type) => {
      await navigator.serviceWorker.register(script, { type });
      await navigator.serviceWorker.ready;
    },
    `/${script}`,
    type,
  );
  const worker = await workerAt(`${host.url}/${script}`);
  await page.close();
  return { host, worker, pageUrl: `${host.url}/` };
}

async function startExtension(script) {
  const host = await startHost();
  const manifest = {
    manifest_version: 3,
    name: 'shop',
    version: '1',
    background: { service_worker: script, type: 'module' },
    host_permissions: [`${host.url}/*`],
  };
  writeInProject('workers/dist/manifest.json', JSON.stringify(manifest));
  const id = await browser.installExtension(BUILT);
  onTestFinished(() => browser.uninstallExtension(id));
  const worker = await workerAt(`chrome-extension://${id}/${script}`);
  await worker.evaluate((url) => globalThis.setUpLogging(url), `${host.url}/logs`);
  return { host, worker, pageUrl: `chrome-extension://${id}/index.html?ship=${host.url}/logs` };
}

/** Each in a task of its own. */
const logRecords = (place, count) =>
  place.evaluate(async (count) => {
    for (let n = 0; n < count; n++) {
      globalThis.app.log.info(`record ${n}`);
      await globalThis.app.flush();
    }
  }, count);
const ship = (place) => place.evaluate(() => globalThis.app.flush({ ship: true }));
const storedIn = (place) => place.evaluate(() => globalThis.app.stored());
const warningsIn = (place) => place.evaluate(() => globalThis.app.warnings);

function refuse(host, status = 503) {
  const { answer } = host;
  host.answer = (response) => response.writeHead(status).end();
  return () => (host.answer = answer);
}

test.each([
  ['a module service worker', startWebApp, 'full.js'],
  ['a classic service worker from esbuild', startWebApp, 'classic-full.js'],
  ['a classic service worker from webpack', startWebApp, 'classic-webpack.js'],
  ['a service worker with no bundler', startWebApp, 'unbundled.js'],
  ["an extension's background", startExtension, 'full.js'],
])('%s ships each record once, and stores it in the log of the pages', async (_, start, script) => {
  const { host, worker, pageUrl } = await start(script);
  await logRecords(worker, 30);
  await expect.poll(() => messagesOf(host.received)).toEqual(numbered(30));
  await ship(worker);
  expect(host.requests.at(-1).headers['x-app']).toBe('shop');
  expect(await worker.evaluate(() => globalThis.app.status())).toMatchObject({
    storage: 'indexeddb',
    waiting: 0,
    dropped: 0,
  });

  const page = await openPage(pageUrl);
  await page.evaluate(() => globalThis.app.log.info('from the page'));
  await ship(page);
  expect(await storedIn(page)).toEqual([...numbered(30), 'from the page']);
  expect(messagesOf(host.received)).toEqual([...numbered(30), 'from the page']);
  expect([...(await warningsIn(worker)), ...(await warningsIn(page))]).toEqual([]);
});

test("a page's bundle holds no engine, though it imports from the service worker's entry", () => {
  const loaded = readFileSync(`${BUILT}/index.html`, 'utf8').match(/(?<=(src|href)=")\/.*?\.js/g);
  const hasEngine = (path) => readFileSync(BUILT + path, 'utf8').includes('no request could be');
  const imported = readFileSync(`${BUILT}/full.js`, 'utf8').match(/(?<=["'`]\.)\/.*?\.js/g);
  expect(loaded.filter(hasEngine)).toEqual([]);
  expect(['/full.js', ...imported].filter(hasEngine)).toHaveLength(1);
});

test('without runInServiceWorker, a warning and every call that waits ask for it', async () => {
  const { host, worker } = await startWebApp('plain.js');
  await worker.evaluate(() => globalThis.app.log.error('failed'));
  await expect(ship(worker)).rejects.toThrow(ADVICE);
  await expect(storedIn(worker)).rejects.toThrow(ADVICE);
  expect(await warningsIn(worker)).toEqual([expect.stringMatching(ADVICE)]);
  expect(host.requests).toEqual([]);
});

test('a service worker obeys the consent that a page was given', async () => {
  const { host, worker, pageUrl } = await startWebApp('full.js');
  const page = await openPage(pageUrl);
  for (const consent of ['none', 'store', 'ship']) {
    await page.evaluate((consent) => globalThis.app.setConsent(consent), consent);
    await worker.evaluate((consent) => globalThis.app.log.info(consent), consent);
    await ship(worker);
  }
  await ship(page);
  expect(await storedIn(page)).toEqual(['store', 'ship']);
  expect(messagesOf(host.received)).toEqual(['ship']);
});

test('a service worker captures errors, the console and requests', async () => {
  const { host, worker } = await startWebApp('full.js');
  await worker.evaluate(async () => {
    globalThis.captureAll();
    console.info('line');
    globalThis.fail();
    await fetch('/blank');
  });
  // The second would send a record of the first.
  await ship(worker);
  await ship(worker);
  expect(messagesOf(host.received)).toEqual(['line', 'Uncaught Error: broken', 'GET /blank 200']);
  expect(await warningsIn(worker)).toEqual([expect.stringMatching(/^uncaught: .*broken/)]);
});

describe('beside the pages', () => {
  test('a service worker reads the log of the pages', async () => {
    const { worker, pageUrl } = await startWebApp('full.js');
    await logRecords(await openPage(pageUrl), 3);
    expect(await storedIn(worker)).toEqual(numbered(3));
  });

  test('it ships what a closed tab left, where there is no Background Sync', async () => {
    const { host, pageUrl } = await startWebApp('full.js');
    const page = await openPage(`${pageUrl}?interval=600000`);
    await page.evaluate(() => {
      delete ServiceWorkerRegistration.prototype.sync;
      globalThis.shipAfterClose();
    });
    const mend = refuse(host);
    await logRecords(page, 3);
    await page.close();
    // The tab's own last request.
    await expect.poll(() => host.requests.length).toBeGreaterThan(0);
    mend();
    await expect.poll(() => messagesOf(host.received)).toEqual(numbered(3));
  });

  test('Background Sync ships what a tab logged offline, when the network is back', async () => {
    const { host, worker, pageUrl } = await startWebApp('full.js');
    const setOffline = (offline) =>
      worker.client.send('Network.emulateNetworkConditions', {
        offline,
        latency: 0,
        downloadThroughput: -1,
        uploadThroughput: -1,
      });
    await worker.client.send('Network.enable');
    const page = await openPage(`${pageUrl}?interval=600000`);
    await page.evaluate(() => globalThis.shipAfterClose());
    const mend = refuse(host);
    await setOffline(true);
    await page.setOfflineMode(true);
    await logRecords(page, 3);
    await expect
      .poll(() => worker.evaluate(() => globalThis.registration.sync.getTags()))
      .toEqual(['logspool.ship']);
    await page.close();
    await expect.poll(() => warningsIn(worker)).toEqual([expect.stringMatching('could not ship')]);

    mend();
    await setOffline(false);
    await expect
      .poll(() => messagesOf(host.unique()))
      .toEqual([...numbered(3), 'sync logspool.ship']);
  });
});
