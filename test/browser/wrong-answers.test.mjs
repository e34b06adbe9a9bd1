import { buffer } from 'node:stream/consumers';
import { gunzipSync } from 'node:zlib';
import { expect, test } from 'vitest';
import { serve } from '../support/collector.mjs';
import {
  burst,
  configurePage,
  flush,
  messagesOf,
  numbered,
  ownMessages,
  status,
  storedRecords,
} from '../support/logging.mjs';
import { fromNdjson } from '../support/ndjson.mjs';
import { useScene } from '../support/scene.mjs';
import { logOne, NEVER_MS, openShipping, refuseIf } from '../support/shipping.mjs';

const scene = useScene();

const otlpMessages = (bodies) =>
  bodies
    .flatMap(({ resourceLogs }) => resourceLogs)
    .flatMap(({ scopeLogs }) => scopeLogs)
    .flatMap(({ logRecords }) => logRecords)
    .map(({ body }) => body.stringValue);

/** An endpoint on another origin, whose preflight allows only these headers. */
async function foreignEndpoint(allowedHeaders = 'accept, content-type, x-requested-with') {
  const endpoint = { received: [], cookies: [] };
  const origin = await serve(async (request, response) => {
    const body = await buffer(request);
    const text = String(request.headers['content-encoding'] ? gunzipSync(body) : body);
    endpoint.received.push(...(text ? fromNdjson(text) : []));
    if (request.method === 'POST') endpoint.cookies.push(request.headers.cookie);
    response.writeHead(204, {
      'access-control-allow-origin': scene.site.url,
      'access-control-allow-headers': allowedHeaders,
      'access-control-allow-credentials': 'true',
    });
    response.end();
  });
  return Object.assign(endpoint, { url: `${origin}/logs` });
}

test.each(['ndjson', 'otlp'])(
  '%s: records outlast every wrong answer, and say why',
  async (format) => {
    const page = await openShipping(scene, { format });
    await burst(page, 300);
    for (const code of [500, 404, 413, 400, 405, 415, 501]) {
      scene.site.answer = (response) => response.writeHead(code).end('no such\ntable');
      const why = `status ${code}: no such table`;
      await expect(flush(page, { ship: true })).rejects.toThrow(why);
      const lastError = expect.stringContaining(why);
      expect(await status(page)).toMatchObject({ unshipped: 300, dropped: 0, lastError });
    }
    expect(messagesOf(await storedRecords(page)).slice(300)).toEqual([
      'records wait to be shipped: the server answered with status 500',
    ]);
    scene.site.answer = undefined;
    await flush(page, { ship: true });
    const messages = (format === 'otlp' ? otlpMessages : messagesOf)(scene.site.received);
    expect(messages.sort()).toEqual(numbered(300).sort());
  },
);

test.each([
  ['ndjson', 500],
  ['otlp', 403],
])('%s: one record that gets %i is given up, and no other', async (format, code) => {
  refuseIf(scene.site, ({ text }) => text.includes('poison') && code);
  const page = await openShipping(scene, { format });
  await burst(page, 50);
  await logOne(page, 'info', 'poison');
  await burst(page, 50, 'record', 50);
  await flush(page, { ship: true });
  const messages = (format === 'otlp' ? otlpMessages : messagesOf)(scene.site.received);
  expect([...new Set(messages)]).toEqual([...numbered(100), '1 records dropped: rejected']);
  expect(await status(page)).toMatchObject({ drops: { rejected: 1 }, unshipped: 0 });
});

test('a bad record that fills a whole request does not hold up those behind it', async () => {
  refuseIf(scene.site, ({ text }) => text.includes('poison') && 400);
  const page = await openShipping(scene);
  await page.evaluate(() => {
    for (let n = 0; n < 6; n++) logspool.getLogger().info('poison'.repeat(16_000));
  });
  await burst(page, 3);
  const isShipped = () =>
    flush(page, { ship: true }).then(
      () => true,
      () => false,
    );
  await expect.poll(isShipped).toBe(true);
  expect(ownMessages(scene.site.unique()).sort()).toEqual(numbered(3));
  expect((await status(page)).drops).toEqual({ rejected: 6 });
});

test('a server that cannot read gzip, and calls it a bad request, loses no record', async () => {
  refuseIf(scene.site, ({ headers }) => headers['content-encoding'] && 400);
  for (const format of ['ndjson', 'otlp']) {
    const page = await openShipping(scene, { format });
    await logOne(page, 'info', 'x'.repeat(5000));
    await flush(page, { ship: true });
    expect(await status(page)).toMatchObject({ dropped: 0, unshipped: 0 });
  }
  expect(scene.site.received).toHaveLength(2);
});

test("an OTLP server's reason for a partial success is the last error", async () => {
  const partialSuccess = { rejectedLogRecords: '1', errorMessage: 'timestamp too old' };
  scene.site.answer = (response) => response.end(JSON.stringify({ partialSuccess }));
  const page = await openShipping(scene, { format: 'otlp' });
  await burst(page, 5);
  await flush(page, { ship: true });
  expect((await status(page)).lastError).toMatch('timestamp too old');
});

test('gets past a preflight that refuses Content-Encoding, and remembers it at the close', async () => {
  const endpoint = await foreignEndpoint();
  const page = await scene.open();
  await configurePage(page, { ship: { url: endpoint.url, interval: NEVER_MS } });
  await burst(page, 300);
  await flush(page, { ship: true });
  await burst(page, 100, 'record', 300);
  await page.close();
  await expect.poll(() => messagesOf(endpoint.received)).toEqual(numbered(400));
});

test.each([
  ['refuses gzip', undefined, 100],
  ['allows gzip', 'content-type, content-encoding', 1000],
])('a first request at the close arrives where the preflight %s', async (_, allowed, count) => {
  const endpoint = await foreignEndpoint(allowed);
  const page = await scene.open();
  await configurePage(page, { ship: { url: endpoint.url, interval: NEVER_MS } });
  await burst(page, count);
  await page.close();
  await expect.poll(() => messagesOf(endpoint.received).sort()).toEqual(numbered(count).sort());
});

test.each([
  ['include', 'login=u-17'],
  [undefined, undefined],
])('with credentials %s, another origin gets the cookie %s', async (credentials, cookie) => {
  const endpoint = await foreignEndpoint();
  const page = await openShipping(scene, { url: endpoint.url, credentials });
  await page.evaluate(() => (document.cookie = 'login=u-17'));
  await logOne(page, 'info', 'by the worker');
  await flush(page, { ship: true });
  await logOne(page, 'info', 'at the close');
  await page.close();
  await expect.poll(() => endpoint.cookies).toEqual([cookie, cookie]);
});

test('a session that is sampled out stores everything, and ships its errors with their context', async () => {
  const page = await openShipping(scene, { sample: 0, context: 2 });
  await burst(page, 10);
  await logOne(page, 'error', 'failed');
  await flush(page);
  expect(await status(page)).toMatchObject({ unshipped: 1 });
  await flush(page, { ship: true });
  await logOne(page, 'warn', 'stays');
  await logOne(page, 'fatal', 'last');
  expect(await storedRecords(page)).toHaveLength(13);
  await page.close();
  await expect
    .poll(() => messagesOf(scene.site.received))
    .toEqual(['record 8', 'record 9', 'failed', 'last']);
  expect(scene.site.received.filter(({ partial }) => !partial)).toEqual([]);
});

test('wrong options of ship are refused by name', async () => {
  const page = await scene.open();
  const wrong = [{ sample: 2 }, { sample: '1' }, { credentials: true }, { orders: { push: true } }];
  const errors = await page.evaluate((wrong) => {
    return wrong.map((ship) => {
      try {
        return logspool.rollingFile({ ship: { url: '/logs', ...ship } });
      } catch ({ message }) {
        return /ship\.\w+/.exec(message)[0];
      }
    });
  }, wrong);
  expect(errors).toEqual(['ship.sample', 'ship.sample', 'ship.credentials', 'ship.orders']);
});
