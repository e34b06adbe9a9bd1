import { readFileSync } from 'node:fs';
import { expect, test } from 'vitest';
import { savedKeys } from '../support/front-scenes.mjs';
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
import { pretendToLeave } from '../support/shipping.mjs';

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
  // Chromium frees deleted rows late and at no fixed time, so the size at the end is a matter of chance.
  const refilledBytes = await page.evaluate(async (count) => {
    let most = 0;
    for (let n = 0; n < count; n++) {
      // Random, since Chromium compresses what it stores.
      const noise = btoa(String.fromCharCode(...crypto.getRandomValues(new Uint8Array(750))));
      logspool.getLogger().info(`record ${n}`, { noise });
      if (n % 100 < 99) continue;
      await logspool.flush().catch(() => {});
      const { drops, storedBytes } = logspool.status();
      if (drops.quota) most = Math.max(most, storedBytes);
    }
    return most;
  }, count);
  const state = await status(page);
  const records = await storedRecords(page);
  expect(state.lastError).toMatch(/quota/i);
  expect(ownMessages(records)).toEqual(numbered(count).slice(state.drops.quota));
  expect(noticesIn(records).at(-1)).toMatchObject({ reason: 'quota', total: state.drops.quota });
  return { ...state, refilledBytes };
}

test('when the quota runs out, the oldest records go and the loss is counted', async () => {
  const { storage, lastError, refilledBytes } = await overrunQuota(20_000_000);
  expect(storage).toBe('indexeddb');
  expect(lastError).toMatch('quota');
  expect(refilledBytes).toBeGreaterThan(2_000_000);
});

// At this size Chromium keeps charging for most of a deleted database, so the store may end in memory.
test('a quota that deleting does not free still leaves the newest records and a count', async () => {
  expect((await overrunQuota(3_000_000)).refilledBytes).toBeGreaterThan(100_000);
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
  await pretendToLeave(page);
  expect(await savedKeys(page)).not.toEqual([]);
});

test.each([
  ['is missing', NO_INDEXEDDB],
  ['throws on open', 'indexedDB.open = () => { throw new DOMException("no", "SecurityError") }'],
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

/** From now on, IndexedDB fails in that thread while `self.isLost`, as it does on iOS. */
function breakDatabase() {
  const fail = (name) => {
    throw new DOMException('Connection to Indexed Database server lost', name);
  };
  const { transaction } = IDBDatabase.prototype;
  const { open } = IDBFactory.prototype;
  self.isLost = true;
  IDBDatabase.prototype.transaction = function (...args) {
    return self.isLost ? fail('InvalidStateError') : transaction.apply(this, args);
  };
  IDBFactory.prototype.open = function (...args) {
    return self.isLost ? fail('UnknownError') : open.apply(this, args);
  };
}

/** A page with five stored records, and five more that it has logged since it lost its database. */
async function loseDatabase() {
  const page = await scene.open();
  await configurePage(page);
  await burst(page, 5);
  await flush(page);
  for (const thread of [page, page.workers()[0]]) await thread.evaluate(breakDatabase);
  await burst(page, 5, 'record', 5);
  await expect.poll(() => status(page)).toMatchObject({ storage: 'memory', waiting: 5 });
  return page;
}

test('goes back to a database that was lost for a moment, with the records', async () => {
  const page = await loseDatabase();
  await page.workers()[0].evaluate(() => (self.isLost = false));
  await expect.poll(() => status(page)).toMatchObject({ storage: 'indexeddb', waiting: 0 });
  await burst(page, 5, 'record', 10);
  await flush(page);
  expect(await storedMessages(await scene.open())).toEqual(numbered(15));
  expect(await status(page)).toMatchObject({ dropped: 0 });
});

test('while the database is lost, flush rejects, and a reload loses nothing', async () => {
  const page = await loseDatabase();
  await expect(flush(page)).rejects.toThrow('only in memory');
  await page.reload();
  expect(await storedMessages(page)).toEqual(numbered(10));
});

test('a transaction that never ends counts as a failure', async () => {
  const hurried = `const later = setTimeout;
    self.setTimeout = (action, ms) => later(action, ms > 3000 && self.isHurried ? 50 : ms)`;
  const page = await scene.open();
  await configurePage(page, SHIP, workerAfter(hurried));
  await page.evaluate(async () => {
    const request = indexedDB.open('logspool');
    await new Promise((resolve) => (request.onsuccess = resolve));
    const busy = request.result.transaction('revisions', 'readwrite').objectStore('revisions');
    const spin = () => window.released || (busy.get(0).onsuccess = spin);
    spin();
  });
  await page.workers()[0].evaluate(() => (self.isHurried = true));
  await burst(page, 10);
  await expect.poll(() => status(page)).toMatchObject({ storage: 'memory', unshipped: 10 });
  await page.workers()[0].evaluate(() => (self.isHurried = false));
  await page.evaluate(() => (window.released = true));
  await expect.poll(() => status(page)).toMatchObject({ storage: 'indexeddb', waiting: 0 });
  expect(await storedMessages(page)).toEqual(numbered(10));
});

test('ignores damaged saved batches, and leaves those of a later release', async () => {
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
