import { expect, test } from 'vitest';
import {
  configurePage,
  flush,
  messagesOf,
  noticesIn,
  numbered,
  ownMessages,
  status,
  storedRecords,
} from '../support/logging.mjs';
import { useScene } from '../support/scene.mjs';

const scene = useScene();

/** Runs `action` in a configured page, and gives the records that the server then holds. */
async function shipped(action) {
  const page = await scene.open();
  await configurePage(page, { ship: { url: '/logs' } });
  await page.evaluate(action);
  await flush(page, { ship: true });
  expect(await storedRecords(page)).toEqual(scene.site.received);
  return { page, records: scene.site.received };
}

test('awkward values give readable records', async () => {
  const { records } = await shipped(async () => {
    const frame = (sandboxed) =>
      new Promise((resolve) => {
        const element = Object.assign(document.createElement('iframe'), {
          srcdoc: '',
          onload: () => resolve(element.contentWindow),
        });
        if (sandboxed) element.sandbox = '';
        document.body.append(element);
      });
    const cycle = { name: 'loop' };
    cycle.self = cycle;
    const { proxy: revoked, revoke } = Proxy.revocable({}, {});
    revoke();
    const changed = { step: 1 };
    const values = {
      cycle,
      bigint: 2n ** 70n,
      map: new Map([
        ['a', 1],
        [2, new Set(['x'])],
      ]),
      symbol: Symbol('tag'),
      numbers: [NaN, -Infinity, -0],
      typed: new Uint8Array([1, 2]),
      buffer: new ArrayBuffer(4),
      view: new DataView(new ArrayBuffer(2)),
      node: Object.assign(document.createElement('button'), { id: 'buy' }),
      dates: [new Date(0), new Date(NaN)],
      others: [/a/g, new URL('https://shop.example/a'), function pay() {}],
      getter: {
        get broken() {
          throw new Error('no');
        },
        fine: 1,
      },
      toJSON: { toJSON: () => JSON.parse('{') },
      revoked,
      foreignWindow: await frame(true),
      surrogate: 'a\ud800b\nc',
      proto: JSON.parse('{"__proto__":{"admin":true}}'),
      changed,
      foreignError: new (await frame()).TypeError('from a frame'),
      exception: new DOMException('gone', 'AbortError'),
      aggregate: new AggregateError([new RangeError('one')], 'all failed'),
      caused: Object.assign(new Error('outer', { cause: new Error('inner') }), { code: 7 }),
    };
    for (const [name, value] of Object.entries(values)) logspool.getLogger().info(name, value);
    for (const value of [...Object.values(values), null, undefined])
      logspool.getLogger('other').with(value).info(value, value, value);
    changed.step = 2;
  });
  const byName = records
    .filter(({ logger }) => logger === 'root')
    .map(({ message, data, error }) => [message, error ?? data]);
  const stack = expect.stringContaining('at ');
  expect(Object.fromEntries(byName)).toEqual({
    cycle: { name: 'loop', self: '[Circular]' },
    bigint: '1180591620717411303424',
    map: { a: 1, 2: ['x'] },
    symbol: 'Symbol(tag)',
    numbers: ['NaN', '-Infinity', 0],
    typed: [1, 2],
    buffer: '[object ArrayBuffer]',
    view: '[object DataView]',
    node: '<button#buy>',
    dates: ['1970-01-01T00:00:00.000Z', 'Invalid Date'],
    others: ['/a/g', 'https://shop.example/a', '[Function pay]'],
    getter: { broken: '[threw Error: no]', fine: 1 },
    toJSON: expect.stringMatching(/^\[threw SyntaxError/),
    revoked: expect.stringMatching(/^\[threw TypeError.*revoked/),
    foreignWindow: expect.stringMatching(/^\[threw SecurityError/),
    surrogate: 'a\ud800b\nc',
    proto: JSON.parse('{"__proto__":{"admin":true}}'),
    changed: { step: 1 },
    foreignError: { name: 'TypeError', message: 'from a frame', stack },
    exception: { name: 'AbortError', message: 'gone' },
    aggregate: {
      name: 'AggregateError',
      message: 'all failed',
      stack,
      errors: [{ name: 'RangeError', message: 'one', stack }],
    },
    caused: {
      name: 'Error',
      message: 'outer',
      stack,
      code: 7,
      cause: { name: 'Error', message: 'inner', stack },
    },
  });
  expect(records).toHaveLength(2 * byName.length + 2);
});

test('huge and endless values are cut, say so, and are counted', async () => {
  const { page, records } = await shipped(() => {
    const log = logspool.getLogger();
    const endless = () => ({
      get left() {
        return endless();
      },
      get right() {
        return endless();
      },
    });
    const endlessJson = () => ({ toJSON: endlessJson });
    log.info('x'.repeat(50_000_000));
    log.info('text', { text: 'x'.repeat(50_000_000) });
    log.info('sparse', Array(2 ** 32 - 1));
    log.info('typed', new Float64Array(10_000_000));
    log.info('endless', endless());
    log.info('endless toJSON', endlessJson());
    log.info(Array(2000).fill(0));
    log.info(endless());
    log.with({ text: 'x'.repeat(200_000) }).info('context');
    logspool.NDC.push('x'.repeat(200_000));
    log.info('NDC');
  });
  const lines = records.map((record) => JSON.stringify(record));
  // The eighth record's message is JSON, whose quotes are escaped once more in the line.
  const limitOf = (index) => (index === 7 ? 130_000 : 110_000);
  expect(
    lines.filter((line, index) => line.includes('[cut') && line.length < limitOf(index)),
  ).toHaveLength(10);
  expect(await status(page)).toMatchObject({ dropped: 0, drops: { truncated: 10 } });
});

test('a getter may log, but not without end', async () => {
  const { records } = await shipped(() => {
    const log = logspool.getLogger();
    const noisy = {
      get value() {
        log.info('from the getter', noisy);
        return 1;
      },
    };
    log.info('outer', noisy);
  });
  expect(ownMessages(records)).toEqual(['from the getter', 'outer']);
  expect(noticesIn(records)).toEqual([{ reason: 'recursion', dropped: 1, total: 1 }]);
});

test(
  'ten million records in one task are bounded, accounted for, and logging goes on',
  { timeout: 300_000 },
  async () => {
    const page = await scene.open();
    await configurePage(
      page,
      { maxFileSize: '10MB', maxBackups: 20 },
      { storage: { maxSize: '200MB' } },
    );
    const waiting = await page.evaluate(() => {
      const log = logspool.getLogger();
      for (let n = 0; n < 10_000_000; n++) log.info('flood');
      log.info('after 0');
      setTimeout(() => log.info('after 1'));
      return logspool.status().waiting;
    });
    expect(waiting).toBeLessThan(600_000);
    await flush(page);
    const { stored, last } = await page.evaluate(async () => {
      const [{ count }] = await store.listSessions();
      const last = [];
      for await (const record of store.readRecords())
        if (record.message !== 'flood') last.push(record);
      return { stored: count - last.length, last };
    });
    const { drops } = await status(page);
    expect(stored + drops.overflow).toBe(10_000_000);
    expect(noticesIn(last).at(-1)).toMatchObject({ reason: 'overflow', total: drops.overflow });
    expect(messagesOf(last).filter((message) => message.startsWith('after'))).toEqual(
      numbered(2, 'after'),
    );
  },
);
