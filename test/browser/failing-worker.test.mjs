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
import { builtFile } from '../support/site.mjs';

const scene = useScene();
const SHIP = { ship: { url: '/logs' } };

test('restarts a worker that dies, and only then loads the engine into the page', async () => {
  const loaded = [];
  const page = await scene.open('/', (page) =>
    page.on('request', (request) => loaded.push(request.url())),
  );
  await page.evaluate(() => {
    window.Worker = class extends Worker {
      constructor(...args) {
        super(...args);
        window.worker = this;
      }
    };
  });
  await configurePage(page, SHIP);
  const threads = [];
  for (let death = 0; death < 3; death++) {
    expect(loaded.filter((url) => url.includes('engine'))).toEqual([]);
    await page.evaluate((death) => {
      for (let n = 0; n < 2000; n++) logspool.getLogger().info(`record ${death * 2000 + n}`);
      window.worker.terminate();
      // A worker that only falls silent takes six seconds: see test/unit/connection.test.mjs.
      window.worker.dispatchEvent(new ErrorEvent('error'));
      return logspool.flush();
    }, death);
    threads.push((await status(page)).thread);
  }
  await flush(page, { ship: true });
  expect(threads).toEqual(['worker', 'worker', 'page']);
  expect(await storedMessages(page)).toEqual(numbered(6000));
  expect(scene.site.unique()).toHaveLength(6000);
});

test.each([
  ['is not found', 'worker', '/dist/missing.js', () => {}],
  ['is a page of HTML', 'worker', '/fallback-route', () => {}],
  ['cannot be made at all', 'page', '/worker.js', () => delete window.Worker],
])('when the worker %s, records are stored from a %s', async (_, thread, workerUrl, prepare) => {
  const page = await scene.open();
  await page.evaluate(prepare);
  await configurePage(page, SHIP, { workerUrl });
  await burst(page, 100);
  await flush(page, { ship: true });
  expect(await status(page)).toMatchObject({
    storage: 'indexeddb',
    thread,
    lastError: expect.stringMatching('workerUrl'),
  });
  expect(await storedMessages(page)).toEqual(numbered(100));
  expect(messagesOf(scene.site.received)).toEqual(numbered(100));
});

test('while no engine can be fetched, waiting calls reject and the records are kept', async () => {
  const files = ['/dist/logspool-worker.js', builtFile('main-script'), builtFile('engine-copy')];
  for (const file of files)
    scene.site.routes[file] = (_, response) => response.writeHead(404).end();
  const page = await scene.open();
  const outcomes = await page.evaluate((file) => {
    logspool.configure({ root: { appenders: [logspool.rollingFile(file)] } });
    for (let n = 0; n < 100; n++) logspool.getLogger().info(`record ${n}`);
    const calls = [logspool.flush(), logspool.flush({ ship: true }), logspool.shutdown()];
    return Promise.all(calls.map((call) => call.catch(({ message }) => message)));
  }, SHIP);
  expect(outcomes).toEqual(Array(3).fill(expect.stringMatching('store could not be loaded: .+')));
  expect(await status(page)).toMatchObject({ storage: 'starting', waiting: 100, dropped: 0 });

  for (const file of files) delete scene.site.routes[file];
  await page.reload();
  expect(await storedMessages(page)).toEqual(numbered(100));
});
