// The front: what happens to records before the rest of logspool's code has arrived.
import { expect, test } from 'vitest';
import { frontScenes, openApp, savedKeys, withholdBack } from '../support/front-scenes.mjs';
import {
  burst,
  configurePage,
  flush,
  messagesOf,
  numbered,
  status,
  storedMessages,
} from '../support/logging.mjs';
import { useScene } from '../support/scene.mjs';
import { logOne, pretendToLeave } from '../support/shipping.mjs';

const scene = useScene();
const NEVER_IDLE = 'window.requestIdleCallback = () => {}';
const shipped = () => messagesOf(scene.site.unique());

frontScenes(scene);

test('a page that closes before it is ever idle stores and sends its records', async () => {
  const page = await openApp(scene, { before: NEVER_IDLE, ship: "headers: { 'x-key': 'k' }" });
  expect(await status(page)).toMatchObject({ storage: 'starting', waiting: 50 });
  expect([page.workers(), await savedKeys(page)]).toEqual([[], []]);
  await page.close();
  await expect.poll(() => messagesOf(scene.site.received)).toEqual(numbered(50));
  expect(scene.site.requests.map(({ headers }) => headers['x-key'])).toEqual(['k']);
  expect(await storedMessages(await scene.open())).toEqual(numbered(50));
});

test('an error does not wait for idleness', async () => {
  const page = await openApp(scene, { before: NEVER_IDLE, ship: 'interval: 0' });
  await logOne(page, 'error', 'failed');
  await expect.poll(shipped).toEqual([...numbered(50), 'failed']);
});

test('nor for a back that is late, and it has the token of an asynchronous function', async () => {
  withholdBack(scene.site, 'late');
  const page = await openApp(scene, { ship: "headers: async () => ({ 'x-key': 'k' })" });
  await expect.poll(() => savedKeys(page)).toHaveLength(1);
  expect(scene.site.requests).toEqual([]);
  await logOne(page, 'error', 'failed');
  await expect.poll(shipped).toEqual([...numbered(50), 'failed']);
  expect(scene.site.requests[0].headers['x-key']).toBe('k');
});

test('what the front has saved is stored once when the back comes after all', async () => {
  const serveBack = withholdBack(scene.site, 'late');
  const page = await openApp(scene);
  await pretendToLeave(page);
  await burst(page, 5, 'record', 50);
  serveBack();
  await flush(page, { ship: true });
  expect(await storedMessages(page)).toEqual(numbered(55));
  expect([shipped(), await savedKeys(page)]).toEqual([numbered(55), []]);
});

test('a page that goes offline at its start keeps its records, and sends them later', async () => {
  const page = await openApp(scene, { before: NEVER_IDLE });
  await page.setOfflineMode(true);
  const outcomes = await page.evaluate(() => {
    const calls = [logspool.flush(), store.listFiles(), store.exportSession()];
    return Promise.all(calls.map((call) => call.catch(({ message }) => message)));
  });
  expect(outcomes).toEqual(Array(3).fill(expect.stringMatching('store could not be loaded: .+')));
  expect(await status(page)).toMatchObject({ storage: 'starting', waiting: 50, dropped: 0 });
  await page.setOfflineMode(false);
  await expect.poll(shipped).toEqual(numbered(50));
  await expect.poll(() => storedMessages(page).catch(String)).toEqual(numbered(50));
});

test.each([
  ['is full', 'Storage.prototype.setItem = () => { throw new Error("full") }', 0],
  ['is too small', '', 50_000],
])('when localStorage %s, the front saves in the database', async (_, before, count) => {
  const serveBack = withholdBack(scene.site, 'gone');
  const page = await openApp(scene, { before });
  await burst(page, count, 'record', 50);
  await expect.poll(() => page.evaluate(() => indexedDB.databases())).toHaveLength(1);
  expect(await page.evaluate(() => JSON.stringify(localStorage).length)).toBeLessThan(2_500_000);
  serveBack();
  const next = await scene.open();
  await expect.poll(async () => (await storedMessages(next)).length).toBe(50 + count);
  expect(await storedMessages(next)).toEqual(numbered(50 + count));
});

test.each([
  ['store', 'an earlier visit', numbered(50)],
  ['none', 'an earlier visit', []],
  ['store', 'this page', numbered(50)],
  ['none', 'this page', []],
  ['store', 'another tab', numbered(50)],
])('the front obeys the consent "%s" of %s', async (consent, where, expected) => {
  const choose = (page) => page.evaluate((given) => void logspool.setConsent(given), consent);
  const other = await scene.open();
  if (where === 'an earlier visit') await choose(other);
  const serveBack = withholdBack(scene.site, 'late');
  const page = await openApp(scene, { before: NEVER_IDLE });
  if (where !== 'an earlier visit') await choose(where === 'this page' ? page : other);
  await expect.poll(() => page.evaluate(() => logspool.getConsent())).toBe(consent);
  await pretendToLeave(page);
  expect(await savedKeys(page)).toHaveLength(expected.length && 1);
  await page.close();

  serveBack();
  await configurePage(other, { ship: { url: '/logs' } });
  await other.evaluate(() => logspool.setConsent('ship'));
  await flush(other, { ship: true });
  expect([await storedMessages(other), shipped()]).toEqual([expected, []]);
});

test('the front sends only what `ship.level` selects', async () => {
  const page = await openApp(scene, { before: NEVER_IDLE, ship: "level: 'warn'" });
  await logOne(page, 'warn', 'slow');
  await page.close();
  await expect.poll(shipped).toEqual(['slow']);
});
