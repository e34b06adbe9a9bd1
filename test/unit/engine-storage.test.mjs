// The engine on a database that fails on demand. test/browser has the same with the real one.
import { afterEach, beforeEach, expect, test, vi } from 'vitest';
import { createEngine } from '../../src/worker/engine.ts';
import { createMemoryStorage } from '../../src/worker/storage/memory-storage.ts';
import { batchOf, textsOfChunk } from '../support/channel.mjs';
import { numbered } from '../support/logging.mjs';

/** `faults.open` and `faults.write` name the error that each fails with. */
const database = vi.hoisted(() => ({}));

vi.mock('../../src/worker/storage/idb-storage.ts', () => {
  async function check(step) {
    const fault = database.faults[step];
    if (fault === 'hang') await new Promise(() => {});
    if (fault) throw new DOMException('the test says so', fault);
  }
  return {
    deleteIdbStorage: async () => void (database.disk = createMemoryStorage()),
    async openIdbStorage() {
      await check('open');
      return {
        ...database.disk,
        mode: 'indexeddb',
        read: async (...query) => structuredClone(await database.disk.read(...query)),
        write: (changes) =>
          check('write').then(() => database.disk.write(structuredClone(changes))),
      };
    },
  };
});

beforeEach(() => {
  vi.useFakeTimers();
  Object.assign(database, { disk: createMemoryStorage(), faults: {} });
});
afterEach(() => vi.useRealTimers());

const LOG = { rules: { file: 'app.log' } };
const LOST = { open: 'UnknownError', write: 'UnknownError' };
const pass = (seconds) => vi.advanceTimersByTimeAsync(seconds * 1000);

function startPage() {
  const page = { heard: [], batches: 0 };
  page.engine = createEngine(async (message) => void page.heard.push(message), 'logspool');
  page.engine.configure({ maxBytes: 5e7, maxAgeMs: Infinity, logs: [], session: 's' });
  page.log = async (texts) => {
    page.engine.append(batchOf(++page.batches, texts, LOG));
    await pass(8);
  };
  page.progress = () => page.heard.findLast(({ type }) => type === 'progress');
  return page;
}

/** By default, what the next visit finds. Notices are left out. */
async function stored(engine = startPage().engine) {
  const rows = [];
  for (const { id } of await engine.files()) rows.push(...(await engine.rows(id, 0, 1000)));
  return rows.flatMap(({ chunk }) => textsOfChunk(chunk)).filter((text) => !/^WARN/.test(text));
}

async function endOutage() {
  database.faults = {};
  await pass(31);
}

test.each([
  ['loses its connection', LOST],
  ['is closing', { open: 'InvalidStateError', write: 'InvalidStateError' }],
  ['opens, but fails every write', { write: 'UnknownError' }],
  ['lets no transaction end', { open: 'hang', write: 'TimeoutError' }],
  ['is refused all of a sudden', { open: 'SecurityError', write: 'SecurityError' }],
])('a database that %s for a while gets the records afterwards', async (_, faults) => {
  const page = startPage();
  await page.log(numbered(5));
  database.faults = faults;
  await page.log(numbered(5, 'record', 5));
  await pass(60);
  expect(page.progress()).toMatchObject({
    committed: 2,
    durable: 1,
    status: { storage: 'memory' },
  });
  expect(await stored(page.engine)).toEqual(numbered(5, 'record', 5));
  // So an export from memory knows what it lacks.
  expect(await page.engine.countEverStored('s')).toBe(10);

  await endOutage();
  expect(page.progress()).toMatchObject({ durable: 2, status: { storage: 'indexeddb' } });
  await page.log(numbered(5, 'record', 10));
  expect(page.progress().status.drops).toEqual({});
  expect(await stored()).toEqual(numbered(15));
  await pass(5);
  expect(vi.getTimerCount()).toBe(0);
});

test.each(['UnknownError', 'hang'])('so does one whose first opening meets %s', async (open) => {
  database.faults = { open };
  const page = startPage();
  await page.log(numbered(5));
  expect(page.progress()).toMatchObject({ committed: 1, durable: 0 });
  await endOutage();
  expect(await stored()).toEqual(numbered(5));
});

test('where a page may have no database, memory is the store, and nothing is retried', async () => {
  database.faults = { open: 'SecurityError' };
  const page = startPage();
  await page.log(numbered(5));
  expect(page.progress()).toMatchObject({ durable: 1, status: { storage: 'memory' } });
  expect(vi.getTimerCount()).toBe(0);
});

test('what an earlier page left stays in localStorage while the database is lost', async () => {
  database.faults = LOST;
  const page = startPage();
  page.engine.adopt([{ key: 'k', json: JSON.stringify(batchOf(1, ['earlier'], LOG, 'e')) }]);
  await page.log(['later']);
  expect(page.heard.map(({ type }) => type)).not.toContain('adopted');
  await endOutage();
  expect(await stored()).toEqual(['earlier', 'later']);
});

test('a long outage keeps the newest 10 MB, and counts the rest once', async () => {
  const padded = (texts) => texts.map((text) => text.padEnd(100_000));
  database.faults = LOST;
  const page = startPage();
  for (let n = 0; n < 15; n++) await page.log(padded(numbered(10, 'record', n * 10)));
  expect(page.progress().status.storedBytes).toBeLessThanOrEqual(10 * 2 ** 20);
  await endOutage();
  expect(page.progress().status.drops).toEqual({ evicted: 50 });
  expect((await stored()).map((text) => text.trim())).toEqual(numbered(100, 'record', 50));
});

test('a database that was erased during the outage has that loss on record', async () => {
  const page = startPage();
  const ship = { url: 'http://localhost/', format: 'ndjson' };
  page.engine.append(batchOf(++page.batches, numbered(7), { rules: { file: 'a.log' }, ship }));
  await pass(5);
  database.faults = LOST;
  await page.log(['kept']);
  database.disk = createMemoryStorage();
  await endOutage();
  expect(page.progress().status.drops).toEqual({ erased: 7 });
  expect(await stored()).toEqual(['kept']);
});

test('deleting says that it cannot reach a lost database, and `clear` is made up for', async () => {
  const page = startPage();
  await page.log(['stored']);
  database.faults = LOST;
  await page.log(['in memory']);
  await expect(page.engine.deleteFile('app.log')).rejects.toThrow('could not be deleted');
  await expect(page.engine.clear()).rejects.toThrow('could not be deleted');
  await page.log(['after']);
  await endOutage();
  expect(await stored()).toEqual(['after']);
});

test('consent that is withdrawn and given again during the outage erases the database', async () => {
  const page = startPage();
  await page.log(['stored']);
  database.faults = LOST;
  await page.log(['in memory']);
  await page.engine.choose({ consent: 'none', time: Date.now() });
  await page.engine.choose({ consent: 'ship', time: Date.now() + 1 });
  await page.log(['after']);
  await endOutage();
  expect(await stored()).toEqual(['after']);
});
