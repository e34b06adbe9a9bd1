import { readFileSync } from 'node:fs';
import { expect, test } from 'vitest';
import {
  burst,
  configurePage,
  fileNames,
  flush,
  messagesOf,
  noticesIn,
  numbered,
  ownMessages,
  status,
  storedMessages,
  storedRecords,
} from '../support/logging.mjs';
import { useScene } from '../support/scene.mjs';

const scene = useScene();
const SHIP = { ship: { url: '/logs' } };
const NO_INDEXEDDB = 'Object.defineProperty(self, "indexedDB", { value: undefined })';

/** The real worker, after a script that breaks its surroundings. */
function workerAfter(script) {
  scene.site.routes['/worker.js'] =
    `${script};\n${readFileSync('dist/logspool-worker.js', 'utf8')}`;
  return { workerUrl: '/worker.js' };
}

test.each([
  ['archives', '100KB'],
  ['the beginning of a file that never rolls', '100MB'],
])('the total cap takes %s, and the server learns how much it lost', async (_, maxFileSize) => {
  scene.site.answer = (response) => response.writeHead(503).end();
  const page = await scene.open();
  await configurePage(
    page,
    { maxFileSize, maxBackups: 1000, ...SHIP },
    { storage: { maxSize: '1MB' } },
  );
  for (let n = 0; n < 20; n++) await burst(page, 1000, 'record', n * 1000);
  await flush(page);
  const { storedBytes, drops } = await status(page);
  expect(storedBytes).toBeLessThanOrEqual(2 ** 20);
  expect(storedBytes).toBeGreaterThan(2 ** 19);
  expect(ownMessages(await storedRecords(page))).toEqual(numbered(20_000).slice(drops.evicted));
  scene.site.answer = undefined;
  await flush(page, { ship: true });
  expect(ownMessages(scene.site.unique())).toEqual(numbered(20_000).slice(drops.evicted));
  expect(noticesIn(scene.site.received).at(-1)).toMatchObject({
    reason: 'evicted',
    total: drops.evicted,
  });
});

test('a file goes once it is older than the maximum age', async () => {
  const page = await scene.open();
  await configurePage(page, { file: 'old.log' });
  await burst(page, 5);
  await flush(page);
  const later = workerAfter('const now = Date.now; Date.now = () => now() + 3 * 86_400_000');
  await page.reload();
  await configurePage(page, {}, { ...later, storage: { maxAgeDays: 4 } });
  expect(await fileNames(page)).toEqual(['app.log', 'old.log']);
  await configurePage(page, {}, { ...later, storage: { maxAgeDays: 2 } });
  expect(await fileNames(page)).toEqual(['app.log']);
});

/** Logs twice the quota, and checks that the store holds the newest records and counts the rest. */
async function overrunQuota(quotaSize) {
  const count = quotaSize / 500;
  const page = await scene.open();
  const devTools = await page.createCDPSession();
  await devTools.send('Storage.overrideQuotaForOrigin', { origin: scene.site.url, quotaSize });
  await configurePage(page, { maxFileSize: '200KB', maxBackups: 1000 });
  await page.evaluate(async (count) => {
    for (let n = 0; n < count; n++) {
      // Random, since Chromium compresses what it stores.
      const noise = btoa(String.fromCharCode(...crypto.getRandomValues(new Uint8Array(750))));
      logspool.getLogger().info(`record ${n}`, { noise });
      if (n % 100 === 99) await logspool.flush();
    }
  }, count);
  const state = await status(page);
  const records = await storedRecords(page);
  expect(state.lastError).toMatch(/quota/i);
  expect(ownMessages(records)).toEqual(numbered(count).slice(state.drops.quota));
  expect(noticesIn(records).at(-1)).toMatchObject({ reason: 'quota', total: state.drops.quota });
  return state;
}

test('when the quota runs out, the oldest records go and the loss is counted', async () => {
  const { storage, lastError, storedBytes } = await overrunQuota(20_000_000);
  expect(storage).toBe('indexeddb');
  expect(lastError).toMatch('quota');
  expect(storedBytes).toBeGreaterThan(2_000_000);
});

// At this size Chromium keeps charging for most of a deleted database, so the store may end in memory.
test('a quota that deleting does not free still leaves the newest records and a count', async () => {
  expect((await overrunQuota(3_000_000)).storedBytes).toBeGreaterThan(100_000);
});

test.each([
  [
    'deleted by a script',
    (page) =>
      page.evaluate(
        () =>
          new Promise(
            (resolve) => (indexedDB.deleteDatabase('logspool').onsuccess = () => resolve()),
          ),
      ),
  ],
  [
    'cleared by the browser',
    async (page) =>
      (await page.createCDPSession()).send('Storage.clearDataForOrigin', {
        origin: scene.site.url,
        storageTypes: 'indexeddb',
      }),
  ],
])('goes on after the database is %s', async (_, erase) => {
  const page = await scene.open();
  await configurePage(page, { ship: { url: '/logs', interval: 3_600_000 } });
  await burst(page, 7, 'erased');
  await flush(page);
  await erase(page);
  await burst(page, 100);
  await flush(page, { ship: true });
  expect(ownMessages(await storedRecords(page))).toEqual(numbered(100));
  expect(ownMessages(scene.site.received)).toEqual(numbered(100));
  expect(noticesIn(scene.site.received)).toEqual([{ reason: 'erased', dropped: 7, total: 7 }]);
  expect(await status(page)).toMatchObject({ storage: 'indexeddb', drops: { erased: 7 } });
});

test('lets a newer release upgrade the database, and goes on in memory', async () => {
  const page = await scene.open();
  await configurePage(page, SHIP);
  const newer = await scene.open();
  await newer.evaluate(
    () => new Promise((resolve) => (indexedDB.open('logspool', 99).onsuccess = () => resolve())),
  );
  await burst(page, 10);
  await flush(page, { ship: true });
  expect(messagesOf(scene.site.unique())).toEqual(numbered(10));
  expect(await status(page)).toMatchObject({ storage: 'memory' });
});

test.each([
  ['is missing', NO_INDEXEDDB],
  ['throws on open', 'indexedDB.open = () => { throw new DOMException("no", "SecurityError") }'],
  [
    'never answers',
    'indexedDB.open = () => Object.create(IDBOpenDBRequest.prototype, { addEventListener: { value() {} } })',
  ],
  [
    'fails every write',
    'IDBObjectStore.prototype.put = () => { throw new DOMException("disk", "UnknownError") }',
  ],
])('when IndexedDB %s, viewing, export and shipping work from memory', async (_, script) => {
  const page = await scene.open();
  await configurePage(page, SHIP, workerAfter(script));
  await burst(page, 100);
  await flush(page, { ship: true });
  expect(await status(page)).toMatchObject({
    storage: 'memory',
    lastError: expect.stringMatching('kept in memory'),
  });
  expect(await storedMessages(page)).toEqual(numbered(100));
  expect(messagesOf(scene.site.received)).toEqual(numbered(100));
  expect(await page.evaluate(async () => (await store.exportSession()).size)).toBeGreaterThan(1000);
});

test('goes on in memory when transactions stop ending', async () => {
  const page = await scene.open();
  await configurePage(page, SHIP);
  const blocker = await scene.open();
  await blocker.evaluate(async () => {
    const request = indexedDB.open('logspool');
    await new Promise((resolve) => (request.onsuccess = resolve));
    const busy = request.result.transaction('revisions', 'readwrite').objectStore('revisions');
    const spin = () => (busy.get(0).onsuccess = spin);
    spin();
  });
  await burst(page, 10);
  await flush(page, { ship: true });
  expect(await status(page)).toMatchObject({ storage: 'memory' });
  expect(messagesOf(scene.site.unique())).toEqual(numbered(10));
});

test('the memory store is bounded', async () => {
  const page = await scene.open();
  await configurePage(page, {}, workerAfter(NO_INDEXEDDB));
  await burst(page, 80_000);
  await flush(page);
  const { storedBytes, drops } = await status(page);
  expect(storedBytes).toBeLessThanOrEqual(10 * 2 ** 20);
  expect(ownMessages(await storedRecords(page))).toEqual(numbered(80_000).slice(drops.evicted));
});

test('moves from memory into a database that opens late', async () => {
  const page = await scene.open();
  // An upgrade that keeps itself busy holds up every other open.
  await page.evaluate(
    () =>
      new Promise((resolve) => {
        const request = indexedDB.open('logspool', 1);
        request.onupgradeneeded = () => {
          const busy = request.result.createObjectStore('busy');
          const spin = () =>
            window.released ? request.transaction.abort() : (busy.get(0).onsuccess = spin);
          resolve(void spin());
        };
      }),
  );
  await configurePage(page);
  await burst(page, 10);
  await flush(page);
  expect(await status(page)).toMatchObject({ storage: 'memory' });
  await page.evaluate(() => (window.released = true));
  await expect.poll(async () => (await status(page)).storage).toBe('indexeddb');
  await page.reload();
  expect(await storedMessages(page)).toEqual(numbered(10));
});

test('ignores damaged last words, and leaves those of a later release', async () => {
  const page = await scene.open();
  await page.evaluate(() => {
    localStorage.setItem('logspool.batch.a:1', '{"format":1,"wri');
    localStorage.setItem('logspool.batch.b:1', '{"format":1}');
    localStorage.setItem('logspool.batch.c:1', '{"format":2}');
  });
  await configurePage(page);
  await burst(page, 3);
  expect(await storedMessages(page)).toEqual(numbered(3));
  expect(await page.evaluate(() => Object.keys(localStorage))).toEqual(['logspool.batch.c:1']);
});
