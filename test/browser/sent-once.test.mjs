import { expect, test } from 'vitest';
import { burst, configurePage, flush, messagesOf, numbered } from '../support/logging.mjs';
import { useScene } from '../support/scene.mjs';
import { NEVER_MS, pretendToLeave } from '../support/shipping.mjs';

const scene = useScene();
const FILE = { ship: { url: '/logs', interval: NEVER_MS } };

/** A page that has made its keepalive request for 20 records, and lives to hear the answer. */
async function leaveAndStay() {
  const page = await scene.open();
  await configurePage(page, FILE);
  await burst(page, 20);
  await pretendToLeave(page);
  await expect.poll(() => scene.site.requests.length).toBe(1);
  return page;
}

test("the next visit repeats a closed page's request, under the same ids", async () => {
  const page = await scene.open();
  await configurePage(page, FILE);
  await burst(page, 20);
  await page.close();
  await expect.poll(() => scene.site.unique()).toHaveLength(20);
  const next = await scene.open();
  await configurePage(next, FILE);
  await burst(next, 5, 'record', 20);
  await flush(next, { ship: true });
  expect(messagesOf(scene.site.unique())).toEqual(numbered(25));
});

test.each([
  ['a 503', (response) => response.writeHead(503).end()],
  ['a sign-in page', (response) => response.end('<!doctype html><h1>Sign in</h1>')],
  ['a redirect', (response) => response.writeHead(302, { location: '/dist/index.js' }).end()],
  ['no answer', () => {}],
])('a keepalive request that gets %s is sent again', async (_, answer) => {
  scene.site.answer = answer;
  const page = await leaveAndStay();
  scene.site.answer = undefined;
  await flush(page);
  await flush(page, { ship: true });
  expect(messagesOf(scene.site.received)).toEqual(numbered(20));
});

test('a page that lives on notes the acknowledgement, so nothing is sent again', async () => {
  const page = await leaveAndStay();
  const receipts = () =>
    page.evaluate(async () => {
      const result = (request) =>
        new Promise((done) => (request.onsuccess = () => done(request.result)));
      const database = await result(indexedDB.open('logspool'));
      return (await result(database.transaction('catalog').objectStore('catalog').get(0))).receipts;
    });
  await expect.poll(receipts).toHaveLength(1);
  await flush(page, { ship: true });
  expect(messagesOf(scene.site.received)).toEqual(numbered(20));
});

test('a closing page leaves out what another tab has shipped for it', async () => {
  const [other, page] = [await scene.open(), await scene.open()];
  for (const tab of [other, page]) await configurePage(tab, FILE);
  await burst(page, 20);
  await flush(page);
  await flush(other, { ship: true });
  await burst(page, 5, 'record', 20);
  await flush(page);
  await page.close();
  await expect.poll(() => scene.site.unique().length).toBe(25);
  expect(messagesOf(scene.site.requests[1].records)).toEqual(numbered(5, 'record', 20));
});

test('after an outage, a lost answer repeats only a small request, in any tab', async () => {
  const [other, page] = [await scene.open(), await scene.open()];
  for (const tab of [other, page]) await configurePage(tab, FILE);
  scene.site.answer = (response) => response.writeHead(503).end();
  await burst(page, 1500);
  await expect(flush(page, { ship: true })).rejects.toThrow('503');
  scene.site.answer = (response, request) => {
    scene.site.answer = undefined;
    request.keep();
    response.destroy();
  };
  await flush(other, { ship: true }).catch(() => flush(other, { ship: true }));
  expect(messagesOf(scene.site.unique())).toEqual(numbered(1500));
  expect(scene.site.received.length).toBeLessThan(2000);
});

test('while answers are lost, another tab tries with a single record', async () => {
  const [other, page] = [await scene.open(), await scene.open()];
  for (const tab of [other, page]) await configurePage(tab, FILE);
  scene.site.answer = (response, request) => {
    request.keep();
    response.destroy();
  };
  await burst(page, 500);
  await expect(flush(page, { ship: true })).rejects.toThrow('no answer');
  const earlier = scene.site.requests.length;
  await expect(flush(other, { ship: true })).rejects.toThrow('no answer');
  const sizes = scene.site.requests.slice(earlier).map(({ records }) => records.length);
  expect(new Set(sizes)).toEqual(new Set([1]));

  scene.site.answer = undefined;
  await flush(other, { ship: true });
  expect(messagesOf(scene.site.unique())).toEqual(numbered(500));
});

test('after an outage, a single record goes ahead of a large backlog', async () => {
  const page = await scene.open();
  await configurePage(page, FILE);
  scene.site.answer = (response) => response.writeHead(503).end();
  await burst(page, 8000);
  await expect(flush(page, { ship: true })).rejects.toThrow('503');
  await page.close();
  // The page's keepalive request is refused too.
  await expect.poll(() => scene.site.requests.at(-1).records.at(-1).message).toBe('record 7999');

  scene.site.answer = undefined;
  const earlier = scene.site.requests.length;
  const next = await scene.open();
  await configurePage(next, FILE);
  await flush(next, { ship: true });
  const [first, second] = scene.site.requests.slice(earlier);
  expect(first.records).toHaveLength(1);
  expect(second.records.length).toBeGreaterThan(100);
  expect(messagesOf(scene.site.received)).toEqual(numbered(8000));
});
