import { setTimeout as sleep } from 'node:timers/promises';
import { expect, test } from 'vitest';
import { goBack, leaveForCache } from '../support/cache.mjs';
import { healthPage, healthRecords } from '../support/health.mjs';
import { flush } from '../support/logging.mjs';
import { useScene } from '../support/scene.mjs';
import { spinAfter } from '../support/spin.mjs';

const scene = useScene();
const THRESHOLD_MS = 800;
const shippedHangs = () => scene.site.unique().filter(({ logger }) => logger === 'capture.health');

async function openWatched(path = '') {
  scene.site.routes['/app'] = healthPage(`captureHangs({ threshold: ${THRESHOLD_MS} })`);
  const page = await scene.open(`/app${path}`);
  await flush(page);
  return page;
}

/** Makes a real hang. That its two records are the only ones shows that nothing before was one. */
async function expectFirstHangNow(page) {
  const since = Date.now();
  await spinAfter(page, undefined, 2 * THRESHOLD_MS);
  await expect.poll(() => shippedHangs().filter(({ data }) => data.ended)).not.toEqual([]);
  const records = await healthRecords(page);
  expect(records.filter(({ time }) => new Date(time) < since + THRESHOLD_MS)).toEqual([]);
  expect(records.filter(({ data }) => data.ended)).toHaveLength(1);
}

test("the worker ships a hang while it lasts, in the page's session", async () => {
  const page = await openWatched('?q=secret');
  await flush(page, { ship: true });
  await spinAfter(page, () => logspool.MDC.put('user', 'u-17'));
  await expect.poll(shippedHangs).toHaveLength(1);
  const [hang] = shippedHangs();
  expect(hang).toMatchObject({
    level: 'ERROR',
    session: scene.site.unique()[0].session,
    app: { name: 'shop', version: '1' },
    mdc: { user: 'u-17' },
    data: { type: 'hang', ended: false, route: expect.stringMatching(/^\/app/) },
  });
  expect(hang.data.duration).toBeGreaterThanOrEqual(THRESHOLD_MS);
  expect(JSON.stringify(hang)).not.toContain('secret');
});

test('a second record has the whole length, and the script to blame', async () => {
  scene.site.routes['/slow.js'] = `setTimeout(function sortCart() {
    for (const until = performance.now() + 1600; performance.now() < until; );
    logspool.MDC.put('user', 'the next');
  }, 50)`;
  const page = await openWatched();
  await page.addScriptTag({ url: '/slow.js' });
  await expect.poll(shippedHangs).toHaveLength(2);
  const { level, mdc, data } = shippedHangs()[1];
  expect([level, mdc]).toEqual(['WARN', undefined]);
  expect(data).toMatchObject({
    ended: true,
    script: { url: `${scene.site.url}/slow.js`, function: 'sortCart' },
  });
  expect(data.duration).toBeGreaterThanOrEqual(1600);
});

test('a hidden or frozen tab is no hang', async () => {
  const page = await openWatched();
  await scene.open();
  await page.waitForFunction(() => document.hidden, { polling: 50 });
  await spinAfter(page, undefined, 2 * THRESHOLD_MS);
  await sleep(100);
  const devTools = await page.createCDPSession();
  await devTools.send('Page.setWebLifecycleState', { state: 'frozen' });
  await sleep(2 * THRESHOLD_MS);
  await devTools.send('Page.setWebLifecycleState', { state: 'active' });
  await page.bringToFront();
  await devTools.send('Emulation.setFocusEmulationEnabled', { enabled: true });
  await expectFirstHangNow(page);
});

test('a page in the back/forward cache is no hang, nor is a sleeping machine', async () => {
  const page = await openWatched();
  await leaveForCache(page, `${scene.site.url}/elsewhere`);
  await sleep(THRESHOLD_MS);
  expect(await goBack(page)).toBe(true);
  const browserGroup = -scene.browser.process().pid;
  process.kill(browserGroup, 'SIGSTOP');
  await sleep(3 * THRESHOLD_MS);
  process.kill(browserGroup, 'SIGCONT');
  await expectFirstHangNow(page);
});

test('a dialog that waits for the user is no hang, nor is that of a frame', async () => {
  scene.site.routes['/asks'] = `<script>confirm('as it loads')</script>`;
  const page = await openWatched();
  let shown = 0;
  page.on('dialog', async (dialog) => {
    shown++;
    await sleep(2 * THRESHOLD_MS);
    await dialog.dismiss();
  });
  expect(await page.evaluate(() => confirm('Pay now?'))).toBe(false);
  await page.evaluate(async () => {
    const addFrame = (fields) =>
      document.body.appendChild(Object.assign(document.createElement('iframe'), fields));
    addFrame().contentWindow.confirm('at once');
    await new Promise((onload) => addFrame({ src: '/asks', onload }));
  });
  const asked = new Promise((resolve) => page.once('dialog', resolve));
  await page.evaluate(() => {
    addEventListener('beforeunload', (event) => event.preventDefault(), { once: true });
    location.assign('/elsewhere');
  });
  await asked;
  await page.evaluate(() => {});
  expect(shown).toBe(4);
  await expectFirstHangNow(page);
});

test('a busy DOM is not observed until the next heartbeat', async () => {
  const before = `window.MutationObserver = class extends MutationObserver {
    observe(...args) { window.isObserved = true; super.observe(...args); }
    disconnect() { window.isObserved = false; super.disconnect(); }
  }`;
  scene.site.routes['/app'] = healthPage(`captureHangs({ threshold: ${THRESHOLD_MS} })`, before);
  const page = await scene.open('/app');
  const isObserved = await page.evaluate(async () => {
    for (let n = 0; n < 500; n++) document.body.append('row');
    await null;
    return window.isObserved;
  });
  expect(isObserved).toBe(false);
  await expect.poll(() => page.evaluate('isObserved')).toBe(true);
});

test('the undo ends the watch, and a wrong threshold is refused', async () => {
  const page = await openWatched();
  const refusal = await page.evaluate(async () => {
    window.undo();
    return Promise.try(window.captureHangs, { threshold: 5 }).catch(String);
  });
  expect(refusal).toMatch(/threshold.*100 or more/);
  await spinAfter(page, undefined, 2 * THRESHOLD_MS);
  await sleep(100);
  expect(await healthRecords(page)).toEqual([]);
});
