// Chromium evicts a cached page if one of its transactions makes another client wait.
import { expect, test } from 'vitest';
import { goBack, leaveForCache } from '../support/cache.mjs';
import {
  burst,
  configurePage,
  flush,
  messagesOf,
  numbered,
  storedMessages,
} from '../support/logging.mjs';
import { useScene } from '../support/scene.mjs';
import { NEVER_MS, watchRelay } from '../support/shipping.mjs';

const scene = useScene();
const FILE = { ship: { url: '/logs', interval: NEVER_MS } };

/** A page with 20 stored records that only its parting request will send. */
async function openWithBacklog(configuration) {
  const page = await scene.open('/', watchRelay);
  await configurePage(page, FILE, configuration);
  await burst(page, 20);
  await flush(page);
  await page.waitForFunction('window.relayIsReady');
  return page;
}

/** Runs before the relay's code, and tells the site how long after a message it opened the store. */
function timeRelay() {
  if (!self.SharedWorkerGlobalScope) return;
  let heardAt;
  addEventListener('connect', ({ ports: [port] }) => {
    port.addEventListener('message', () => (heardAt = performance.now()));
  });
  const { open } = IDBFactory.prototype;
  IDBFactory.prototype.open = function (...given) {
    const waited = { id: 'relay:1', waitedMs: performance.now() - heardAt };
    void fetch('/logs', { method: 'POST', body: JSON.stringify(waited) });
    return open.apply(this, given);
  };
}

test('the relay sends at once, and keeps away from the store while the page settles', async () => {
  scene.site.routes['/timed.js'] = `(${timeRelay})(); importScripts('/dist/logspool-worker.js');`;
  const page = await openWithBacklog({ workerUrl: '/timed.js' });
  await leaveForCache(page, `${scene.site.url}/elsewhere`);
  await expect.poll(() => scene.site.received).toHaveLength(21);
  expect(scene.site.received.find(({ id }) => id === 'relay:1').waitedMs).toBeGreaterThan(400);
  expect(await goBack(page)).toBe(true);
});

test("the tab's next page doesn't send again what the relay has sent", async () => {
  const page = await openWithBacklog();
  await page.goto(`${scene.site.url}/?next`);
  await configurePage(page, FILE);
  await burst(page, 5, 'record', 20);
  await flush(page, { ship: true });
  expect(messagesOf(scene.site.received)).toEqual(numbered(25));
});

test('a page stays cached while another tab logs, and goes on after it', async () => {
  const other = await scene.open();
  await configurePage(other, FILE);
  await flush(other);
  const page = await openWithBacklog();
  await page.evaluate(() => {
    addEventListener('pagehide', () => logspool.getLogger().info('leaving'), { once: true });
  });
  await leaveForCache(page, `${scene.site.url}/elsewhere`);
  await expect.poll(() => storedMessages(other)).toContain('leaving');
  await burst(other, 1, 'other');
  await flush(other, { ship: true });
  expect(await goBack(page)).toBe(true);
  await burst(page, 1, 'restored');
  expect(await storedMessages(page)).toEqual([...numbered(20), 'leaving', 'other 0', 'restored 0']);
});
