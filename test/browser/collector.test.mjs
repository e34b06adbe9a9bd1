import { buffer } from 'node:stream/consumers';
import { gunzipSync } from 'node:zlib';
import { expect, test } from 'vitest';
import {
  mountCollector,
  record,
  startCollect,
  stored,
  tempFolder,
  TOKEN,
} from '../support/collector.mjs';
import { useScene } from '../support/scene.mjs';
import { waitForElement } from '../support/wait-for-element.mjs';

const scene = useScene();
const messages = (dir) => stored(dir).map(({ message }) => message);

/** A page that ships so. `log(level, message)` waits for the server's answer. */
async function shippingPage(ship, more) {
  const page = await scene.open();
  const session = await page.evaluate(
    (ship, more) => {
      logspool.configure({
        root: { level: 'info', appenders: [logspool.rollingFile({ ship })] },
        ...more,
      });
      return logspool.session.id;
    },
    ship,
    more,
  );
  const log = (level, message, count = 1) =>
    page.evaluate(
      (level, message, count) => {
        while (count--) logspool.getLogger('shop.cart')[level](message);
        return logspool.flush({ ship: true });
      },
      level,
      message,
      count,
    );
  return { page, session, log };
}

test('a page on another loopback port ships to `logspool collect` with no further flags', async () => {
  const dir = tempFolder();
  const { url } = await startCollect(['--dir', dir]);
  const { page, log } = await shippingPage({ url: `${url}/logs`, headers: { 'x-app': 'shop' } });
  await log('info', 'é😀', 3000);
  const inStore = await page.evaluate(() => Array.fromAsync(store.readRecords()));
  expect(stored(dir)).toHaveLength(3000);
  const browser = stored(dir)[0].browser;
  expect(browser).toMatch(/^Chrome \d+ on /);
  expect(stored(dir)).toEqual(inStore.map((record) => ({ ...record, browser })));
});

test("a page gets past the collector's size limit, and not past its list of origins", async () => {
  const small = await mountCollector({
    maxUnpackedSize: '20KB',
    ingestKey: 'key',
    origins: [scene.site.url],
  });
  await (await shippingPage({ url: `${small.url}/logs?key=key` })).log('info', 'a', 1000);
  expect(stored(small.dir)).toHaveLength(1000);
  const strict = await mountCollector({ origins: ['https://shop.example'] });
  await expect(
    (await shippingPage({ url: `${strict.url}/logs` })).log('info', 'b'),
  ).rejects.toThrow();
  expect(stored(strict.dir)).toEqual([]);
});

test('orders turn DEBUG on and off for one session, and roll its file', async () => {
  const { url, dir, order } = await mountCollector();
  const { page, session, log } = await shippingPage({ url: `${url}/logs`, orders: true });
  await log('debug', 'before');
  await order({ type: 'level', session, logger: 'shop', level: 'debug' });
  await order({ type: 'roll', session });
  await log('info', 'fetches the orders');
  await expect
    .poll(() => page.evaluate(async () => (await store.listFiles()).map(({ name }) => name)))
    .toContain('app.log.1');
  await order({ type: 'level', session, logger: 'shop', level: null });
  await log('debug', 'during');
  await log('info', 'the withdrawal has come');
  await log('debug', 'after');
  expect(messages(dir)).toEqual(['fetches the orders', 'during', 'the withdrawal has come']);
});

test("an uploaded session shows in the collector's viewer, and live records follow", async () => {
  const { url, dir, post } = await mountCollector();
  const { page, session, log } = await shippingPage({ url: `${url}/logs`, level: 'error' });
  await log('info', 'only in the upload');
  await log('error', 'shipped too');
  await page.evaluate((url) => store.sendSession(url), `${url}/sessions`);
  expect(messages(dir)).toEqual(['shipped too', 'only in the upload']);

  const problems = [];
  page.on('console', (line) => line.type() === 'error' && problems.push(line.text()));
  await page.goto(`${url}/#token=${TOKEN}&session=${session}`);
  await waitForElement(page, '::-p-text(only in the upload)');
  await post([record(1, { session, message: 'came live', time: new Date().toISOString() })]);
  await waitForElement(page, '::-p-text(came live)');
  expect(problems).toEqual([]);
});

test('OTLP goes straight from the worker to a back end', async () => {
  const requests = [];
  scene.site.routes['/v1/logs'] = async (request, response) => {
    const body = await buffer(request);
    const json = request.headers['content-encoding'] === 'gzip' ? gunzipSync(body) : body;
    requests.push({ type: request.headers['content-type'], ...JSON.parse(json) });
    response.writeHead(200, { 'content-type': 'application/json' }).end('{}');
  };
  const { page, session } = await shippingPage(
    { url: '/v1/logs', format: 'otlp' },
    { app: { name: 'shop' } },
  );
  const traceId = 'ab'.repeat(16);
  const [{ id, time }] = await page.evaluate(async (traceId) => {
    logspool
      .getLogger('shop.pay')
      .with({ traceId })
      .error('payment failed', new RangeError('no card'));
    await logspool.flush({ ship: true });
    return Array.fromAsync(store.readRecords());
  }, traceId);

  const attributes = (values) =>
    expect.arrayContaining(
      Object.entries(values).map(([key, stringValue]) => ({ key, value: { stringValue } })),
    );
  const log = {
    timeUnixNano: `${Date.parse(time)}000000`,
    observedTimeUnixNano: `${Date.parse(time)}000000`,
    severityNumber: 17,
    severityText: 'ERROR',
    body: { stringValue: 'payment failed' },
    traceId,
    attributes: attributes({
      'log.record.uid': id,
      'session.id': session,
      'exception.type': 'RangeError',
      'exception.message': 'no card',
    }),
  };
  expect(requests).toEqual([
    {
      type: 'application/json',
      resourceLogs: [
        {
          resource: { attributes: attributes({ 'service.name': 'shop' }) },
          scopeLogs: [{ scope: { name: 'shop.pay' }, logRecords: [log] }],
        },
      ],
    },
  ]);
});
