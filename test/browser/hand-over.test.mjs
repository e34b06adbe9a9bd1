import { readFileSync } from 'node:fs';
import { createRequire } from 'node:module';
import { expect, test } from 'vitest';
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
import { spinAfter } from '../support/spin.mjs';

const scene = useScene();
const SHIP = { ship: { url: '/logs', interval: 100, headers: { 'x-key': 'k' } } };
const shipped = () => messagesOf(scene.site.unique());

/** In the page: keeps what is posted to workers in `posted`, and counts their messages in `heard`. */
function watchWorkers() {
  Object.assign(window, { posted: [], heard: 0 });
  window.Worker = class extends Worker {
    constructor(...args) {
      super(...args);
      this.addEventListener('message', () => window.heard++);
    }
    postMessage(message, ...rest) {
      window.posted.push(JSON.stringify(message));
      super.postMessage(message, ...rest);
    }
  };
}

test('20 records of a task that then spins for ever reach the server', async () => {
  const page = await scene.open();
  await configurePage(page, SHIP);
  await spinAfter(page, () => {
    for (let n = 0; n < 20; n++) logspool.getLogger().info(`record ${n}`);
  });
  await expect.poll(shipped).toEqual(numbered(20));
  expect(scene.site.requests[0].headers['x-key']).toBe('k');
});

test('a record is one message with no specification in it, and few are answered', async () => {
  const page = await scene.open();
  await page.evaluate(watchWorkers);
  await configurePage(page, { ship: { url: '/logs', interval: 3_600_000 } });
  await burst(page, 1);
  const { posted, heard, webStorageCalls } = await page.evaluate(async () => {
    Object.assign(window, { posted: [], heard: 0 });
    let isLogging = false;
    let webStorageCalls = 0;
    for (const name of ['getItem', 'setItem', 'removeItem']) {
      const original = Storage.prototype[name];
      Storage.prototype[name] = function (...args) {
        if (isLogging) webStorageCalls++;
        return original.apply(this, args);
      };
    }
    for (let n = 1; n <= 50; n++) {
      isLogging = true;
      logspool.getLogger('shop.cart').info(`record ${n}`);
      await 'the end of the task';
      isLogging = false;
      await new Promise((resolve) => setTimeout(resolve, 10));
    }
    return { posted: window.posted, heard: window.heard, webStorageCalls };
  });
  expect(posted.filter((message) => message.includes('record'))).toHaveLength(50);
  expect(posted.filter((message) => /app\.log|shop\.cart/.test(message))).toEqual([]);
  expect(heard).toBeLessThan(15);
  expect(webStorageCalls).toBe(0);
  await expect.poll(() => status(page)).toMatchObject({ waiting: 0, unshipped: 51 });
  expect(await storedMessages(page)).toEqual(numbered(51));
});

test('a record that additivity brings to a file twice is read once', async () => {
  const page = await scene.open();
  const [messages, file] = await page.evaluate(async () => {
    const appenders = [logspool.rollingFile()];
    logspool.configure({ root: { appenders }, loggers: { shop: { appenders } } });
    await logspool.flush();
    logspool.getLogger('shop').info('twice');
    const records = await Array.fromAsync(store.readRecords());
    return [records.map(({ message }) => message), await store.readFile('app.log')];
  });
  expect(messages).toEqual(['twice']);
  expect(file.match(/twice/g)).toHaveLength(2);
});

test('a host and a widget each have their own worker, database and saved batches', async () => {
  const page = await scene.open();
  const start = () =>
    page.evaluate(async () => {
      window.widget = logspool.createLogspool({ name: 'chat' });
      for (const instance of [logspool, window.widget]) {
        instance.configure({ root: { appenders: [logspool.rollingFile()] } });
        await instance.flush();
      }
    });
  const read = () =>
    page.evaluate(async () => {
      const messages = async (query) =>
        (await Array.fromAsync(store.readRecords(query))).map(({ message }) => message);
      return [await messages(), await messages({ logspool: window.widget })];
    });
  await start();
  expect(page.workers()).toHaveLength(2);
  await page.evaluate(() => {
    // With workers that hear nothing more, only the page's own ways can save the records.
    Worker.prototype.postMessage = () => {};
    logspool.getLogger().info('of the host');
    window.widget.getLogger().info('of the widget');
  });
  await page.reload();
  const keys = await page.evaluate(() => Object.keys(localStorage).join());
  expect(keys).toMatch(/logspool\.batch\./);
  expect(keys).toMatch(/logspool:chat\.batch\./);

  await start();
  expect(await read()).toEqual([['of the host'], ['of the widget']]);
  await page.evaluate(() => window.widget.shutdown());
  await burst(page, 1);
  expect(await read()).toEqual([['of the host', 'record 0'], ['of the widget']]);
  const databases = await page.evaluate(() => indexedDB.databases());
  expect(databases.map(({ name }) => name).sort()).toEqual(['logspool', 'logspool:chat']);
});

test.each([
  ['a worker', {}],
  ['the page', { workerUrl: false }],
])("with the engine in %s, no task of ours runs in the app's zone", async (_, configuration) => {
  const zone = createRequire(import.meta.url).resolve('zone.js');
  const page = await scene.open('/', (page) =>
    page.evaluateOnNewDocument(readFileSync(zone, 'utf8')),
  );
  await page.evaluate((configuration) => {
    window.tasks = [];
    window.appZone = window.Zone.current.fork({
      name: 'app',
      onScheduleTask(delegate, _, target, task) {
        window.tasks.push(task.source);
        return delegate.scheduleTask(target, task);
      },
    });
    window.appZone.run(() => {
      const file = logspool.rollingFile({ ship: { url: '/logs', interval: 0 } });
      logspool.configure({ root: { appenders: [file] }, ...configuration });
      logspool.getLogger().info('record 0');
    });
  }, configuration);
  await expect.poll(shipped).toEqual(['record 0']);
  await page.evaluate(() => {
    window.appZone.run(() => {
      for (let n = 1; n < 100; n++) logspool.getLogger().info(`record ${n}`);
      logspool.status();
      logspool.flush({ ship: true });
      dispatchEvent(new Event('pagehide'));
    });
  });
  await flush(page, { ship: true });
  await page.evaluate(() => window.appZone.run(logspool.shutdown));
  expect(shipped().sort()).toEqual(numbered(100).sort());
  expect(await page.evaluate(() => window.tasks)).toEqual([]);
  await page.evaluate(() => window.appZone.run(() => void setTimeout(() => {})));
  expect(await page.evaluate(() => window.tasks)).toEqual(['setTimeout']);
});

test('a page that has overwritten `origin` and `toJSON` gets its worker, and keeps a consent', async () => {
  const page = await scene.open();
  await page.evaluate(() => {
    window.origin = { x: 0, y: 0 };
    Object.defineProperty(Object.prototype, 'toJSON', { value: () => '{}', writable: true });
  });
  await configurePage(page);
  expect(page.workers()[0].url()).toBe(`${scene.site.url}/dist/logspool-worker.js`);
  await page.evaluate(() => logspool.setConsent('store'));
  await page.reload();
  expect(await page.evaluate(() => logspool.getConsent())).toBe('store');
});
