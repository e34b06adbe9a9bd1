import { expect, onTestFinished, test } from 'vitest';
import { crash } from '../support/crash.mjs';
import {
  burst,
  configurePage,
  flush,
  messagesOf,
  numbered,
  storedMessages,
  storedRecords,
} from '../support/logging.mjs';
import { useScene } from '../support/scene.mjs';

const scene = useScene();
const SHIP = { ship: { url: '/logs' } };
const sessionOf = (page) =>
  page.evaluate(() => [logspool.session.id, logspool.MDC.get('user') ?? null]);

async function setLifecycle(page, state) {
  await (await page.createCDPSession()).send('Page.setWebLifecycleState', { state });
}

test('sends 1,000 records from a closing tab whose visitor never comes back', async () => {
  const page = await scene.open();
  await configurePage(page, { ship: { url: '/logs', headers: { 'x-key': 'k' } } });
  await burst(page, 1000);
  await page.close();
  await expect.poll(() => messagesOf(scene.site.unique())).toEqual(numbered(1000));
  expect(scene.site.requests[0].headers['x-key']).toBe('k');
});

test('leaves half of the keepalive quota to the app, and sends the newest records', async () => {
  const page = await scene.open();
  await configurePage(page, { ship: { url: '/logs', compress: false, interval: 3_600_000 } });
  await page.evaluate(() =>
    addEventListener('pagehide', () =>
      fetch('/beacon', { method: 'POST', body: 'x'.repeat(32_000), keepalive: true }),
    ),
  );
  let beacons = 0;
  scene.site.routes['/beacon'] = (_, response) => response.end(String(++beacons));
  await burst(page, 1000);
  await page.close();
  await expect.poll(() => messagesOf(scene.site.received).at(-1)).toBe('record 999');
  await expect.poll(() => beacons).toBe(1);
  expect(scene.site.requests[0].bytes).toBeLessThanOrEqual(32_768);
});

test('a headers function that logs does not hold up a page that is leaving', async () => {
  const page = await scene.open();
  await page.evaluate(() => {
    const headers = () => (logspool.getLogger().debug('asked'), { 'x-key': 'k' });
    logspool.configure({
      root: {
        appenders: [logspool.rollingFile({ ship: { url: '/logs', headers, interval: 3_600_000 } })],
      },
    });
  });
  await burst(page, 1);
  await page.reload();
  expect(await storedMessages(page)).toEqual(['record 0', 'asked']);
  await expect.poll(() => scene.site.requests[0]?.headers['x-key']).toBe('k');
});

test('keeps a burst too large for localStorage over a reload', async () => {
  const page = await scene.open();
  await configurePage(page);
  await Promise.all([
    page.waitForNavigation(),
    page.evaluate(() => {
      for (let n = 0; n < 50_000; n++) logspool.getLogger().info(`record ${n}`);
      location.reload();
    }),
  ]);
  expect(await storedMessages(page)).toEqual(numbered(50_000));
});

test('a tab frozen at any moment of its writing never stops another', async () => {
  const [other, busy] = [await scene.open(), await scene.open()];
  await configurePage(other);
  await configurePage(busy);
  await busy.evaluate(() => {
    window.written = 0;
    window.done = (async () => {
      while (!window.stopped) {
        logspool.getLogger().info(`busy ${window.written++}`);
        await logspool.flush();
      }
    })();
  });
  for (let round = 0; round < 25; round++) {
    await setLifecycle(busy, 'frozen');
    await burst(other, 1, 'other', round);
    await flush(other);
    await setLifecycle(busy, 'active');
  }
  const written = await busy.evaluate(
    () => ((window.stopped = true), window.done.then(() => window.written)),
  );
  const stored = await storedMessages(other);
  expect(stored.filter((message) => message.startsWith('other'))).toEqual(numbered(25, 'other'));
  expect(stored.filter((message) => message.startsWith('busy'))).toEqual(numbered(written, 'busy'));
});

test('an idle tab takes over from one that froze while it held the lease', async () => {
  const idle = await scene.open();
  await configurePage(idle, SHIP);
  const frozen = await scene.open();
  await configurePage(frozen, {
    ship: { url: '/logs', interval: 0, headers: { 'x-tab': 'frozen' } },
  });
  scene.site.answer = (response, request) =>
    request.headers['x-tab'] ?? (request.keep(), response.end());
  await burst(frozen, 100);
  await expect.poll(() => scene.site.requests.length).toBeGreaterThan(0);
  await setLifecycle(frozen, 'frozen');
  await expect
    .poll(() => messagesOf(scene.site.unique()), { timeout: 15_000 })
    .toEqual(numbered(100));
});

test('an idle tab ships what a later one stored before it crashed', async () => {
  // It looks at the store six seconds after another tab's signal, or here whenever the test says.
  scene.site.routes['/stepped.js'] = `self.looks = [];
    const later = setTimeout;
    self.setTimeout = (action, ms) => (ms === 6000 ? looks.push(action) : later(action, ms));
    importScripts('/dist/logspool-worker.js');`;
  const idle = await scene.open();
  await configurePage(idle, SHIP, { workerUrl: '/stepped.js' });
  const look = () => idle.workers()[0].evaluate(() => self.looks.splice(0).map((run) => run()));
  const doomed = await scene.open();
  await configurePage(doomed, { ship: { url: '/logs', interval: 60_000 } });
  await flush(doomed);
  // It looks once for every new tab.
  await expect.poll(look).not.toEqual([]);
  // Past the time for which that signal stands.
  await doomed.evaluate(() => {
    const now = performance.now.bind(performance);
    performance.now = () => now() + 7000;
  });
  await burst(doomed, 100);
  await flush(doomed);
  await crash(doomed);
  await expect.poll(look).not.toEqual([]);
  await expect.poll(() => messagesOf(scene.site.unique())).toEqual(numbered(100));
});

test('a session and its MDC outlive a reload, and end with renew or a new tab', async () => {
  const page = await scene.open();
  await page.evaluate(() => logspool.MDC.put('user', 'u-17'));
  const [id] = await sessionOf(page);
  await page.reload();
  expect(await sessionOf(page)).toEqual([id, 'u-17']);
  await page.goto(`${scene.site.url}/another-page`);
  expect(await sessionOf(page)).toEqual([id, 'u-17']);
  expect(await sessionOf(await scene.open())).toEqual([expect.not.stringMatching(id), null]);
  const renewed = await page.evaluate(() => logspool.session.renew());
  await page.reload();
  expect(await sessionOf(page)).toEqual([renewed, null]);
  expect(renewed).not.toBe(id);
});

test('a frame does not bring back the session from before a sign-out', async () => {
  const page = await scene.open();
  await page.evaluate(async () => {
    logspool.MDC.put('user', 'u-17');
    const frame = Object.assign(document.createElement('iframe'), { src: '/frame' });
    await new Promise((resolve) => (document.body.appendChild(frame).onload = resolve));
    frame.contentWindow.logspool.MDC.get('user');
  });
  const renewed = await page.evaluate(() => logspool.session.renew());
  await page.goto(`${scene.site.url}/signed-out`);
  expect(await sessionOf(page)).toEqual([renewed, null]);
});

test('a duplicated tab has a session and ids of its own', async () => {
  const page = await scene.open();
  await configurePage(page);
  await burst(page, 5, 'origin');
  const [copy] = await Promise.all([
    new Promise((resolve) => page.once('popup', resolve)),
    page.evaluate(() => void open('/copy')),
  ]);
  onTestFinished(() => copy.close());
  await copy.waitForFunction(() => window.store);
  await configurePage(copy);
  await burst(copy, 5, 'copy');
  await flush(copy);
  const records = await storedRecords(page);
  expect(new Set(records.map(({ id }) => id)).size).toBe(10);
  expect(new Set(records.map(({ session }) => session)).size).toBe(2);
});

test('an idle page and its worker have no timers', async () => {
  const watch = `self.timers = new Set();
    const { setTimeout: later, setInterval: every, clearTimeout: clear } = self;
    self.setTimeout = (action, ms) => { const id = later(() => (timers.delete(id), action()), ms); timers.add(id); return id; };
    self.setInterval = (action, ms) => { const id = every(action, ms); timers.add(id); return id; };
    self.clearTimeout = self.clearInterval = (id) => (timers.delete(id), clear(id));`;
  scene.site.routes['/watched.js'] = `${watch} importScripts('/dist/logspool-worker.js');`;
  const page = await scene.open();
  await page.evaluate(watch);
  await configurePage(page, SHIP, { workerUrl: '/watched.js' });
  await burst(page, 10);
  await expect.poll(() => scene.site.received.length).toBe(10);
  for (const thread of [page, page.workers()[0]])
    await expect.poll(() => thread.evaluate(() => self.timers.size)).toBe(0);
});
