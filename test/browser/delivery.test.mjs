import { setTimeout as sleep } from 'node:timers/promises';
import { expect, test } from 'vitest';
import {
  burst,
  configurePage,
  fileNames,
  flush,
  noticesIn,
  numbered,
  ownMessages,
  status,
} from '../support/logging.mjs';
import { useScene } from '../support/scene.mjs';

const scene = useScene();
const NEVER_MS = 3_600_000;

async function shippingPage(ship = {}, file = {}) {
  const page = await scene.open();
  await configurePage(page, { ship: { url: '/logs', interval: 50, ...ship }, ...file });
  return page;
}

/** The next request gets this answer, and the later ones are stored. */
function answerFirst(answer) {
  scene.site.answer = (response, request) => {
    scene.site.answer = undefined;
    answer(response, request);
  };
}

/** Stores a request unless `refusal` gives a status for it. */
function refuse(refusal) {
  scene.site.answer = (response, request) => {
    const code = refusal(request);
    if (!code) request.keep();
    response.writeHead(code || 204).end();
  };
}

const delivered = () => ownMessages(scene.site.received);
const withStatus = (code, headers, body) => (response) =>
  response.writeHead(code, headers).end(body);

test('batches by interval and by size, and gzips when it pays', async () => {
  const page = await shippingPage({ interval: NEVER_MS });
  await burst(page, 1);
  await flush(page);
  await sleep(500);
  expect(scene.site.requests).toEqual([]);
  expect(await status(page)).toMatchObject({ unshipped: 1 });
  await flush(page, { ship: true });
  await burst(page, 2000, 'record', 1);
  await expect.poll(delivered).toEqual(numbered(2001));
  expect(scene.site.requests.map(({ headers }) => headers['content-encoding'])).toEqual([
    undefined,
    'gzip',
  ]);
});

test.each([
  ['408', withStatus(408)],
  ['429', withStatus(429)],
  ['500', withStatus(500)],
  ['404', withStatus(404)],
  ['400', withStatus(400)],
  ['a broken connection', (response) => response.destroy()],
  ['no answer', () => {}],
  ['a page of HTML', withStatus(200, { 'content-type': 'text/html' }, '<h1>Sign in</h1>')],
  ['HTML with no type', withStatus(200, {}, '<!DOCTYPE html><div id="app"></div>')],
  ['a redirect', withStatus(302, { location: '/dist/index.js' })],
])('sends a record again after %s', async (_, answer) => {
  answerFirst(answer);
  const page = await shippingPage();
  await burst(page, 1);
  await expect.poll(delivered, { timeout: 30_000 }).toEqual(numbered(1));
  expect(scene.site.requests).toHaveLength(2);
});

test('takes a bare "ok" as an acknowledgement, whatever its type', async () => {
  scene.site.answer = withStatus(200, { 'content-type': 'text/html' }, 'ok');
  const page = await shippingPage();
  await burst(page, 1);
  await flush(page, { ship: true });
  expect(await status(page)).toMatchObject({ unshipped: 0 });
});

test('backs off further with each failure', async () => {
  scene.site.answer = withStatus(503);
  const page = await shippingPage();
  await burst(page, 1);
  await expect.poll(() => scene.site.requests.length).toBe(4);
  const times = scene.site.requests.map(({ time }) => time);
  expect(times[1] - times[0]).toBeGreaterThanOrEqual(490);
  expect(times[3] - times[2]).toBeGreaterThanOrEqual(1990);
  expect((await status(page)).lastError).toMatch(/could not ship.*503/);
});

test('ships when the network is back, without waiting for the interval', async () => {
  const page = await shippingPage({ interval: NEVER_MS });
  await page.setOfflineMode(true);
  await burst(page, 1);
  await flush(page);
  await page.setOfflineMode(false);
  await expect.poll(delivered).toEqual(numbered(1));
});

test.each([
  ['seconds', () => '3'],
  ['a date', () => new Date(Date.now() + 4000).toUTCString()],
])('honours Retry-After as %s, also over a reload', async (_, value) => {
  answerFirst((response) => response.writeHead(429, { 'retry-after': value() }).end());
  // Logged before shipping is on, so that the page has nothing for a keepalive request.
  const page = await scene.open();
  await configurePage(page);
  await burst(page, 1);
  await flush(page);
  await configurePage(page, { ship: { url: '/logs' } });
  await expect.poll(async () => (await status(page)).lastError).toMatch('429');
  await fileNames(page);
  await page.reload();
  await configurePage(page, { ship: { url: '/logs' } });
  await expect.poll(delivered).toEqual(numbered(1));
  expect(scene.site.requests[1].time - scene.site.requests[0].time).toBeGreaterThanOrEqual(2900);
});

test('sends the same ids again when the answer is lost', async () => {
  answerFirst((response, request) => {
    request.keep();
    response.destroy();
  });
  const page = await shippingPage();
  await burst(page, 100);
  await expect.poll(() => scene.site.received.length).toBe(200);
  expect(scene.site.received.slice(100)).toEqual(scene.site.received.slice(0, 100));
});

test.each([413, 400])(
  'splits a batch on %i, and reports a record that can never pass',
  async (code) => {
    refuse(({ text }) => (code === 413 ? text.length > 10_000 : text.includes('xxxxxx')) && code);
    const page = await shippingPage({ interval: NEVER_MS });
    await burst(page, 300);
    await page.evaluate(() => logspool.getLogger().info('x'.repeat(20_000)));
    await burst(page, 300, 'record', 300);
    await flush(page, { ship: true });
    expect(delivered()).toEqual(numbered(600));
    expect(noticesIn(scene.site.received)).toEqual([{ reason: 'rejected', dropped: 1, total: 1 }]);
    expect(await status(page)).toMatchObject({ dropped: 1, drops: { rejected: 1 }, unshipped: 0 });
  },
);

test('keeps everything while the server answers 400 to everything', async () => {
  scene.site.answer = withStatus(400);
  const page = await shippingPage({ interval: NEVER_MS });
  await burst(page, 1000);
  await expect(flush(page, { ship: true })).rejects.toThrow('status 400');
  expect(scene.site.requests.length).toBeLessThan(20);
  scene.site.answer = undefined;
  await flush(page, { ship: true });
  expect(delivered()).toEqual(numbered(1000));
});

test('gets past a run of records that are refused', async () => {
  refuse(({ text }) => text.includes('poison') && 422);
  const page = await shippingPage({ interval: NEVER_MS });
  await burst(page, 9, 'poison');
  await burst(page, 20);
  await flush(page, { ship: true });
  expect(ownMessages(scene.site.unique()).sort()).toEqual(numbered(20).sort());
  expect((await status(page)).drops).toEqual({ rejected: 9 });
});

test('keeps a backlog when a page that does not ship rolls the same file', async () => {
  scene.site.answer = withStatus(503);
  const file = { maxFileSize: '10KB', maxBackups: 1 };
  const [page, other] = [await shippingPage({ interval: NEVER_MS }, file), await scene.open()];
  await burst(page, 10);
  await flush(page);
  await configurePage(other, file);
  await burst(other, 500, 'other');
  await flush(other);
  scene.site.answer = undefined;
  await flush(page, { ship: true });
  expect(delivered()).toEqual(expect.arrayContaining(numbered(10)));
});

test('stops gzipping for a server that answers 415', async () => {
  refuse(({ headers }) => headers['content-encoding'] && 415);
  const page = await shippingPage();
  await burst(page, 100);
  await flush(page, { ship: true });
  expect(delivered()).toEqual(numbered(100));
});

test.each([401, 403])('asks for a fresh token after %i, and never stores one', async (code) => {
  refuse(({ headers }) => headers.authorization !== 'Bearer fresh' && code);
  const page = await scene.open();
  const catalog = await page.evaluate(async () => {
    const headers = async ({ refresh }) => ({
      authorization: refresh ? 'Bearer fresh' : 'Bearer stale',
    });
    logspool.configure({
      root: { appenders: [logspool.rollingFile({ ship: { url: '/logs', headers } })] },
    });
    logspool.getLogger().info('record 0');
    await logspool.flush({ ship: true });
    const result = (request) =>
      new Promise((resolve) => (request.onsuccess = () => resolve(request.result)));
    const database = await result(indexedDB.open('logspool'));
    return JSON.stringify(
      await result(database.transaction('catalog').objectStore('catalog').getAll()),
    );
  });
  expect(delivered()).toEqual(numbered(1));
  expect(catalog).toMatch('/logs');
  expect(catalog).not.toMatch('Bearer');
});

test('ships files that maxBackups pruned during an outage', async () => {
  scene.site.answer = withStatus(503);
  const page = await shippingPage({}, { maxFileSize: '10KB', maxBackups: 1 });
  await burst(page, 1000);
  expect(await fileNames(page)).toEqual(['app.log', 'app.log.1']);
  scene.site.answer = undefined;
  await flush(page, { ship: true });
  expect(delivered()).toEqual(numbered(1000));
  expect((await status(page)).storedBytes).toBeLessThan(21_000);
});

test('ships the backlog of a file that the app no longer opens', async () => {
  const page = await shippingPage({ interval: NEVER_MS }, { file: 'old.log' });
  scene.site.answer = withStatus(503);
  await burst(page, 10);
  await flush(page);
  await page.reload();
  await expect.poll(() => scene.site.requests.length).toBeGreaterThan(0);
  scene.site.answer = undefined;
  await configurePage(page, { ship: { url: '/logs' } });
  await expect.poll(delivered).toEqual(numbered(10));
});

test('sends a text file as records whose message is the line', async () => {
  const page = await scene.open();
  await page.evaluate(() => {
    const layout = logspool.patternLayout('%p %c - %m%n');
    logspool.configure({
      root: { appenders: [logspool.rollingFile({ layout, ship: { url: '/logs' } })] },
    });
    logspool.getLogger('shop').warn('two\nlines');
    return logspool.flush({ ship: true });
  });
  expect(scene.site.received).toEqual([
    {
      id: expect.stringMatching(/^\w{12}:1$/),
      time: expect.stringMatching(/Z$/),
      level: 'WARN',
      logger: 'shop',
      message: 'WARN shop - two\nlines',
      session: expect.any(String),
    },
  ]);
});

test('a flight recorder sends each error with what came before it in its session, none twice', async () => {
  const file = { maxFileSize: '20KB', maxBackups: 50 };
  const ship = { level: 'error', context: 200 };
  const [other, page] = [await shippingPage(ship, file), await shippingPage(ship, file)];
  const fail = (message) =>
    page.evaluate((message) => logspool.getLogger().error(message), message);
  await burst(page, 500);
  await flush(page, { ship: true });
  await burst(other, 300, 'other session');
  await flush(other, { ship: true });
  expect(scene.site.requests).toEqual([]);
  await burst(page, 50, 'record', 500);
  await fail('first');
  await burst(page, 20, 'between');
  await flush(page, { ship: true });
  await burst(page, 10, 'between', 20);
  await fail('second');
  await fail('third');
  await burst(page, 5, 'after');
  await flush(page, { ship: true });
  expect(delivered()).toEqual([
    ...numbered(200, 'record', 350),
    'first',
    ...numbered(30, 'between'),
    'second',
    'third',
  ]);
});

test.each([
  [503, 2, 0],
  [500, 1, 1],
  [400, 1, 1],
])(
  'follows OTLP on %i: the record is sent %i times and %i are dropped',
  async (code, times, dropped) => {
    answerFirst(withStatus(code));
    const page = await shippingPage({ format: 'otlp' });
    await burst(page, 1);
    await expect.poll(() => scene.site.requests.length).toBeGreaterThanOrEqual(2);
    await flush(page, { ship: true });
    expect(scene.site.requests.filter(({ text }) => text.includes('record 0'))).toHaveLength(times);
    expect(await status(page)).toMatchObject({ dropped });
  },
);

test('counts an OTLP partial success and does not retry it', async () => {
  scene.site.answer = withStatus(200, {}, '{"partialSuccess":{"rejectedLogRecords":"2"}}');
  const page = await shippingPage({ format: 'otlp', interval: NEVER_MS });
  await burst(page, 5);
  await flush(page, { ship: true });
  expect(scene.site.requests.filter(({ text }) => text.includes('record 0'))).toHaveLength(1);
  expect((await status(page)).drops).toEqual({ rejected: 2 });
});

test.each([true, false])(
  'obeys orders for its session only if it has opted in: %s',
  async (optedIn) => {
    const page = await shippingPage({ orders: optedIn });
    const level = () => page.evaluate(() => logspool.getLogger('shop.cart').level.name);
    const order = async (...orders) => {
      answerFirst(withStatus(200, {}, JSON.stringify({ orders })));
      await page.evaluate(() => logspool.getLogger().warn('ping'));
      await flush(page, { ship: true });
    };
    const session = await page.evaluate(() => logspool.session.id);
    await order(
      { type: 'level', session, logger: 'shop', level: 'trace' },
      { type: 'level', session: 'other', logger: 'shop', level: 'off' },
      { type: 'roll', session },
    );
    if (!optedIn) await sleep(500);
    await expect.poll(level).toBe(optedIn ? 'TRACE' : 'DEBUG');
    expect(await fileNames(page)).toEqual(optedIn ? ['app.log', 'app.log.1'] : ['app.log']);
    await order({ type: 'level', session, logger: 'shop', level: null });
    await expect.poll(level).toBe('DEBUG');
  },
);

test('shutdown ships, ends the worker, and a later configure starts again', async () => {
  const page = await shippingPage({ interval: NEVER_MS });
  await burst(page, 3);
  await page.evaluate(() => logspool.shutdown());
  expect(delivered()).toEqual(numbered(3));
  await expect.poll(() => page.workers().length).toBe(0);
  await burst(page, 1, 'while shut down');
  await configurePage(page, { ship: { url: '/logs' } });
  await burst(page, 3, 'record', 3);
  await flush(page, { ship: true });
  expect(delivered()).toEqual(numbered(6));
});
