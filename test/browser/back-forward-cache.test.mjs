// Chromium evicts a cached page if one of its transactions makes another client wait.
import { expect, test } from 'vitest';
import { goBack, leaveForCache } from '../support/cache.mjs';
import { openApp } from '../support/front-scenes.mjs';
import {
  burst,
  configurePage,
  flush,
  messagesOf,
  numbered,
  storedMessages,
} from '../support/logging.mjs';
import { useScene } from '../support/scene.mjs';
import { NEVER_MS } from '../support/shipping.mjs';

const scene = useScene();
const FILE = { ship: { url: '/logs', interval: NEVER_MS } };

/** A page with 20 stored records that only its keepalive request will send. */
async function openWithBacklog() {
  const page = await scene.open();
  await configurePage(page, FILE);
  await burst(page, 20);
  await flush(page);
  return page;
}

test('a page sends its backlog as it enters the cache', async () => {
  const page = await openWithBacklog();
  await leaveForCache(page, `${scene.site.url}/elsewhere`);
  await expect.poll(() => messagesOf(scene.site.unique())).toEqual(numbered(20));
  expect(await goBack(page)).toBe(true);
});

test('a page that is cached before its back has arrived goes on after it', async () => {
  const page = await openApp(scene, { before: 'window.requestIdleCallback = () => {}' });
  await leaveForCache(page, `${scene.site.url}/elsewhere`);
  expect(await goBack(page)).toBe(true);
  await burst(page, 1, 'record', 50);
  expect(await storedMessages(page)).toEqual(numbered(51));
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
