import { readFileSync } from 'node:fs';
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
import { modulesPage } from '../support/site.mjs';

const scene = useScene();
const SHIP = { ship: { url: '/logs' } };

/** Makes the page's timers run `window.timerSpeed` times as fast, for waits that only run out. */
const hurryTimers = (page) =>
  page.evaluateOnNewDocument(() => {
    const { setTimeout } = window;
    window.timerSpeed = 10;
    window.setTimeout = (action, ms) => setTimeout(action, ms / window.timerSpeed);
  });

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
    expect(loaded.filter((url) => url.includes('worker/engine'))).toEqual([]);
    await page.evaluate((death) => {
      for (let n = 0; n < 2000; n++) logspool.getLogger().info(`record ${death * 2000 + n}`);
      window.worker.terminate();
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
  ['never answers', 'worker', '/silent.js', () => {}],
  ['cannot be made at all', 'page', '/worker.js', () => delete window.Worker],
])('when the worker %s, records are stored from a %s', async (_, thread, workerUrl, prepare) => {
  scene.site.routes['/silent.js'] = '// says nothing';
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
  const page = await scene.open();
  await page.setOfflineMode(true);
  const outcomes = await page.evaluate((file) => {
    logspool.configure({ root: { appenders: [logspool.rollingFile(file)] } });
    for (let n = 0; n < 100; n++) logspool.getLogger().info(`record ${n}`);
    const calls = [
      logspool.flush(),
      logspool.flush({ ship: true }),
      store.listFiles(),
      store.exportSession(),
      logspool.shutdown(),
    ];
    return Promise.all(calls.map((call) => call.catch(({ message }) => message)));
  }, SHIP);
  expect(outcomes).toEqual(Array(5).fill(expect.stringMatching('store could not be loaded: .+')));
  expect(await status(page)).toMatchObject({ storage: 'starting', waiting: 100, dropped: 0 });

  await page.setOfflineMode(false);
  await flush(page, { ship: true });
  expect(await storedMessages(page)).toEqual(numbered(100));
  expect(messagesOf(scene.site.unique())).toEqual(numbered(100));
});

test('when the fetches of the worker and its fallbacks hang, flush rejects', async () => {
  const unanswered = [];
  scene.site.routes['/'] = modulesPage();
  const files = ['logspool-worker.js', 'worker/main.script.js', 'worker/engine.js'];
  for (const file of files) {
    scene.site.routes[`/dist/${file}`] = (_, response) => unanswered.push({ file, response });
  }
  const page = await scene.open('/', hurryTimers);
  const outcome = await page.evaluate(() => {
    logspool.configure({ root: { appenders: [logspool.rollingFile()] } });
    logspool.getLogger().info('kept');
    return logspool.flush().catch(({ message }) => message);
  });
  expect(outcome).toMatch('store could not be loaded: no answer');

  await page.evaluate(() => (window.timerSpeed = 1));
  for (const file of files) delete scene.site.routes[`/dist/${file}`];
  for (const { file, response } of unanswered) {
    const script = readFileSync(new URL(`../../dist/${file}`, import.meta.url));
    response.writeHead(200, { 'content-type': 'text/javascript' }).end(script);
  }
  await expect.poll(() => storedMessages(page).catch(String)).toEqual(['kept']);
});
