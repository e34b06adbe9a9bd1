// What every back end must answer. `start` gives two collectors that hold the same records: one to
// write to and one to read from, which for a folder are the same.
import { unzipSync, zipSync } from 'fflate';
import { expect, test } from 'vitest';
import { HOSTILE, ids, record, TOKEN } from './collector.mjs';
import { fromNdjson, ndjson } from './ndjson.mjs';

export const FIREFOX =
  'Mozilla/5.0 (Windows NT 10.0; Win64; x64; rv:140.0) Gecko/20100101 Firefox/140.0';
const MINUTE_MS = 60_000;

const DAY_MS = 86_400_000;
/** A week ago, since a time that is far from its arrival is taken for a wrong clock. */
const START = Math.floor(Date.now() / DAY_MS - 7) * DAY_MS;

/** A record that was logged that many minutes into the data. */
export const at = (minute, fields) => ({
  ...record(minute * MINUTE_MS),
  time: new Date(START + minute * MINUTE_MS).toISOString(),
  id: `w:${minute}`,
  ...fields,
});

const app = (version) => ({ name: 'shop', version });
const ann = { session: 'a1', app: app('1.0'), mdc: { user: 'ann', plan: 7 } };
const bob = { session: 'b1', app: app('1.1'), mdc: { user: 'bob', other: { user: 'ann' } } };
const failure = (order, hash) => ({
  level: 'ERROR',
  logger: 'shop.pay',
  message: 'paying failed',
  error: {
    name: 'TypeError',
    message: `no card for order ${order}`,
    stack: `TypeError: no card\n    at submit (https://shop.test/assets/pay-${hash}.js:1:${order})`,
  },
});
const health = (data) => ({ level: 'ERROR', logger: 'capture.health', message: data.type, data });

export const SHOP = [
  at(0, { session: 'a1', app: app('1.0'), message: 'before signing in' }),
  at(1, { ...ann, level: 'DEBUG', data: { Größe: 'ΟΔΟΣ 100%_', list: [12.5, null] } }),
  at(2, { ...ann, ...failure(17, 'B7xk2Qd1') }),
  at(3, { ...bob, logger: 'shopping', message: HOSTILE }),
  at(4, { ...bob, ...failure(9001, 'Zq-wErtY') }),
  at(5, { ...bob, ...failure(3, 'Zq-wErtY') }),
  at(6, { ...bob, ...health({ type: 'hang', duration: 3000, ended: false }) }),
  at(7, { ...bob, ...health({ type: 'hang', duration: 9000, ended: true }), level: 'WARN' }),
  at(8, { ...ann, session: 'a2', app: app('1.1'), level: 'WARN', ndc: 'Checkout' }),
  at(9, {
    session: 'a2',
    app: app('1.1'),
    mdc: { user: 'cy' },
    ...health({ type: 'crash' }),
    level: 'FATAL',
  }),
  at(10, { session: 'plain' }),
];

export const reportZip = (meta, records = []) =>
  zipSync({
    'meta.json': Buffer.from(JSON.stringify(meta)),
    'records.ndjson': Buffer.from(ndjson(records)),
  });

export const sourceMap = (source) =>
  JSON.stringify({
    version: 3,
    sources: [source],
    sourcesContent: ['pay()'],
    names: [],
    mappings: 'AAAA',
  });

/** The read routes of a collector, with their answers parsed. */
export function apiOf({ get, post }) {
  async function page(route, parameters) {
    const response = await get(`/api/${route}?${new URLSearchParams(parameters)}`);
    const text = await response.text();
    expect(response.status, text).toBe(200);
    const rows = /records|live/.test(route) ? fromNdjson(text) : JSON.parse(text);
    return { rows, next: response.headers.get('logspool-next') };
  }
  return {
    page,
    rows: async (route, parameters) => (await page(route, parameters)).rows,
    async allPages(route, parameters) {
      const rows = [];
      let cursor = '';
      do {
        const answer = await page(route, { ...parameters, cursor });
        expect(answer.rows.length).toBeLessThanOrEqual(parameters.limit);
        rows.push(...answer.rows);
        cursor = answer.next;
      } while (cursor);
      return rows;
    },
    send: (route, body) =>
      post(
        typeof body === 'string' ? body : JSON.stringify(body),
        { authorization: `Bearer ${TOKEN}` },
        `/api/${route}`,
      ),
    ask: async (question) => (await post(JSON.stringify(question), {}, '/logs?orders')).body.orders,
  };
}

const minutesOf = (records) => records.map(({ id }) => Number(id.slice(2)));

/** Declares the tests. */
export function searchSuite(start) {
  async function startShop() {
    const { writer, reader } = await start();
    for (const batch of [SHOP.slice(0, 5), SHOP.slice(3)]) {
      expect((await writer.post(batch, { 'user-agent': FIREFOX })).status).toBe(200);
    }
    // A page that missed its answer sends the batch again, perhaps to another collector.
    await reader.post(SHOP.slice(1, 6), { 'user-agent': FIREFOX });
    return { writer, reader, api: apiOf(reader), writerApi: apiOf(writer) };
  }

  test('a session tells its user, release, browser and errors', async () => {
    const { api } = await startShop();
    const browser = 'Firefox 140 on Windows';
    const row = (id, first, last, rest) => ({
      id,
      start: at(first).time,
      end: at(last).time,
      browser,
      ...rest,
    });
    const sessions = [
      row('plain', 10, 10, { count: 1, errors: 0 }),
      row('a2', 8, 9, { count: 2, errors: 1, user: 'cy', app: app('1.1'), mdc: { user: 'cy' } }),
      row('b1', 3, 7, { count: 5, errors: 3, user: 'bob', app: app('1.1'), mdc: bob.mdc }),
      row('a1', 0, 2, { count: 3, errors: 1, user: 'ann', app: app('1.0'), mdc: ann.mdc }),
    ];
    expect(await api.rows('sessions')).toEqual(sessions);
    expect(await api.allPages('sessions', { limit: 1 })).toEqual(sessions);
    expect(await api.rows('sessions', { 'mdc.user': 'ann' })).toEqual([
      row('a2', 8, 8, { count: 1, errors: 0, user: 'ann', app: app('1.1'), mdc: ann.mdc }),
      sessions[3],
    ]);
  });

  test("a session's row leaves out MDC values that are too large for a list", async () => {
    const { writer, reader } = await start();
    await writer.post([at(0, { mdc: { basket: 'x'.repeat(50_000), user: 'ann' } }), at(1)]);
    const [{ mdc }] = await apiOf(reader).rows('sessions', { 'mdc.user': 'ann' });
    expect(mdc).toEqual({ user: 'ann' });
  });

  test('each filter finds the same records and their sessions, and text stays text', async () => {
    const { api } = await startShop();
    const cases = [
      [{ 'mdc.user': 'ann' }, [0, 1, 2, 8]],
      [{ 'mdc.user': 'an' }, []],
      [{ 'mdc.plan': '7', version: '1.1' }, [8]],
      [{ 'mdc.other': '{"user":"ann"}' }, [3, 4, 5, 6, 7]],
      [{ 'mdc.user': 'ann', level: 'error' }, [2]],
      [{ 'mdc.constructor': 'x' }, []],
      [{ 'mdc.user': "ann' OR '1'='1" }, []],
      [{ [`mdc.${HOSTILE}`]: HOSTILE }, []],
      [{ level: 'warn' }, [2, 4, 5, 6, 7, 8, 9]],
      [{ level: 'FATAL' }, [9]],
      [{ logger: 'shop' }, [0, 1, 2, 4, 5, 8, 10]],
      [{ logger: 'shop_pay' }, []],
      [{ version: '1.0' }, [0, 1, 2]],
      [{ session: 'b1', logger: 'shop.pay' }, [4, 5]],
      [{ from: at(2).time, to: Date.parse(at(4).time) }, [2, 3, 4]],
      [{ from: Date.parse(at(3).time) + 1, to: Date.parse(at(4).time) - 1 }, []],
      [{ text: 'NO CARD FOR' }, [2, 4, 5]],
      [{ text: 'checkout' }, [8]],
      [{ text: 'grÖße' }, [1]],
      [{ text: 'οδοσ' }, [1]],
      [{ text: '12.5' }, [1]],
      [{ text: '%_' }, [1]],
      [{ text: '.*' }, []],
      [{ text: 'session' }, []],
      [{ text: '":"' }, []],
      [{ text: HOSTILE }, [3]],
      [{ text: '\\' }, [3]],
    ];
    for (const [filter, minutes] of cases) {
      const label = JSON.stringify(filter);
      expect(minutesOf(await api.rows('records', filter)), label).toEqual(minutes);
      const sessions = new Set(minutes.map((minute) => SHOP[minute].session));
      expect(ids(await api.rows('sessions', filter)).sort(), label).toEqual([...sessions].sort());
    }
  });

  test('records come whole, in pages and from either end', async () => {
    const { api } = await startShop();
    const all = await api.rows('records');
    expect(all.toSorted((a, b) => a.time.localeCompare(b.time))).toMatchObject(SHOP);
    expect(await api.rows('records', { session: 'b1' })).toMatchObject(SHOP.slice(3, 8));
    expect(ids(await api.allPages('records', { limit: 3 }))).toEqual(ids(SHOP));
    const newest = await api.allPages('records', { limit: 2, order: 'newest', level: 'error' });
    expect(minutesOf(newest)).toEqual([9, 6, 5, 4, 2]);
  });

  test('errors are grouped across ids and builds, with hangs and crashes', async () => {
    const { api, writer } = await startShop();
    const groups = await api.rows('errors');
    expect(groups[0]).toEqual({
      id: expect.any(String),
      state: 'open',
      type: 'error',
      app: 'shop',
      name: 'TypeError',
      message: 'no card for order 3',
      frame: 'at submit (https://shop.test/assets/pay-Zq-wErtY.js:1:3)',
      count: 3,
      sessions: 2,
      users: 2,
      first: at(2).time,
      firstReceived: expect.any(String),
      firstRecord: { session: 'a1', id: 'w:2', time: at(2).time, version: '1.0' },
      last: at(5).time,
      versions: ['1.0', '1.1'],
      trend: { start: at(2).time, stepMs: MINUTE_MS, counts: [1, 0, 1, 1, 0, 0, 0, 0] },
      example: { session: 'b1', id: 'w:5', time: at(5).time, version: '1.1' },
    });
    expect(groups.map(({ type, count }) => `${type} ${count}`).sort()).toEqual([
      'crash 1',
      'error 3',
      'hang 1',
    ]);
    expect(await api.allPages('errors', { limit: 1 })).toEqual(groups);
    for (const filter of [
      { 'mdc.user': 'ann' },
      { version: '1.0' },
      { to: at(3).time },
      { text: 'order 17' },
    ]) {
      expect(await api.rows('errors', filter)).toMatchObject([
        { id: groups[0].id, count: 1, versions: ['1.0', '1.1'], message: 'no card for order 17' },
      ]);
    }
    expect(ids(await api.rows('sessions', { error: groups[0].id }))).toEqual(['b1', 'a1']);
    expect(minutesOf(await api.rows('records', { error: groups[0].id }))).toEqual([2, 4, 5]);

    await writer.post([
      at(3, { id: 'late:0', session: 'a4', app: app('1.1'), ...failure(6, 'aaaa1111') }),
    ]);
    expect((await api.rows('errors'))[0].trend.counts).toEqual([1, 1, 1, 1, 0, 0, 0, 0]);
    await writer.post([at(11, { ...ann, session: 'a3', ...failure(5, 'aaaa1111') })]);
    expect((await api.rows('errors'))[0]).toMatchObject({ count: 5, sessions: 4 });
  });

  test('a report is found by its reference, user or note, and a session is exported', async () => {
    const { api, writer, reader } = await startShop();
    const meta = {
      session: { id: 'a1' },
      note: `Paying failed ${HOSTILE}`,
      reference: '7KQ4-M0X1',
    };
    const zip = reportZip({ ...meta, browser: { userAgent: FIREFOX } }, SHOP.slice(0, 3));
    const { body } = await writer.post(zip, {}, '/sessions');
    await writer.post(
      reportZip({ session: { id: 'empty' }, note: { not: 'text' } }),
      {},
      '/sessions',
    );
    const row = {
      id: body.id,
      size: zip.length,
      time: expect.any(String),
      session: 'a1',
      note: meta.note,
      reference: meta.reference,
      app: app('1.0'),
      browser: 'Firefox 140 on Windows',
      mdc: ann.mdc,
    };
    expect(
      (await api.allPages('uploads', { limit: 1 })).map(({ session }) => session).sort(),
    ).toEqual(['a1', 'empty']);
    for (const filter of [{ reference: '7kq4moxl' }, { 'mdc.user': 'ann' }, { text: 'paying' }]) {
      expect(await api.rows('uploads', filter)).toEqual([row]);
    }
    const download = async (path) => new Uint8Array(await (await reader.get(path)).arrayBuffer());
    expect(await download(`/api/uploads?id=${body.id}`)).toEqual(zip);

    const files = unzipSync(await download('/api/export?session=b1'));
    const text = (name) => Buffer.from(files[name]).toString();
    expect(Object.keys(files)).toEqual([
      'records.ndjson',
      'session.log',
      'meta.json',
      'report.html',
    ]);
    expect(fromNdjson(text('records.ndjson'))).toMatchObject(SHOP.slice(3, 8));
    expect(JSON.parse(text('meta.json'))).toMatchObject({ app: app('1.1'), counts: { total: 5 } });
    expect((await reader.get('/api/export?session=none')).status).toBe(404);
  });

  test("a release's maps are kept by path, and a new one replaces the old", async () => {
    const { writer, reader } = await start();
    const [writing, reading] = [apiOf(writer), apiOf(reader)];
    expect(await reading.rows('maps')).toEqual([]);
    const give = (version, path, map) =>
      writing.send(`maps?${new URLSearchParams({ version, path })}`, map);
    await give('1.0', 'cart/index.js.map', sourceMap('old.ts'));
    await give('1.0', 'cart/index.js.map', sourceMap('cart.ts'));
    await give(HOSTILE, '../../admin/index.js.map', sourceMap('admin.ts'));
    expect((await give('1.0', 'x.js.map', '<html>')).status).toBe(400);
    const rows = await reading.rows('maps', { version: '1.0' });
    expect(rows).toMatchObject([{ path: 'cart/index.js.map', scripts: ['cart/index.js'] }]);
    expect(await (await reader.get(`/api/maps?id=${rows[0].id}`)).text()).toBe(
      sourceMap('cart.ts'),
    );
    expect(await reading.rows('maps', { version: HOSTILE })).toMatchObject([
      { path: 'admin/index.js.map' },
    ]);
    expect((await reader.get('/api/maps?id=../format')).status).toBe(404);
  });

  test("an order waits for its user's visit, and ends when they sign out", async () => {
    const { writer, reader } = await start();
    const [giving, page] = [apiOf(writer), apiOf(reader)];
    const mdc = { user: 17 };
    await giving.send('orders', {
      type: 'level',
      mdc: { user: '17' },
      logger: 'shop',
      level: 'debug',
    });
    await giving.send('orders', { type: 'roll', mdc });
    const level = { type: 'level', session: 's1', logger: 'shop', level: 'DEBUG' };
    expect(await page.ask({ session: 's2', mdc: { user: 18 } })).toEqual([]);
    expect(await page.ask({ session: 's1', mdc })).toEqual([
      level,
      { type: 'roll', session: 's1' },
    ]);
    expect((await writer.post([record(1, { mdc })])).body.orders).toEqual([level]);
    expect(await page.ask({ session: 's1' })).toEqual([{ ...level, level: null }]);
    expect(await page.rows('orders')).toMatchObject([{ mdc: { user: '17' }, level: 'DEBUG' }]);
  });

  test('a pull goes only to a device that holds the session, until that has sent it', async () => {
    const { writer, reader } = await start();
    const [giving, page] = [apiOf(writer), apiOf(reader)];
    const { id } = (await giving.send('orders', { type: 'pull', session: 'k3v9x2p1q8zt' })).body;
    expect(await page.ask({ session: 's1', stored: ['other'] })).toEqual([]);
    expect(await page.ask({ session: 's1', stored: ['k3v9x2p1q8zt'] })).toEqual([
      { type: 'pull', id, session: 'k3v9x2p1q8zt' },
    ]);
    expect(await page.ask({ session: 's1', stored: ['k3v9x2p1q8zt'], pulled: [id] })).toEqual([]);
    expect(await giving.rows('orders')).toEqual([]);
  });

  test("erasing removes a user's records, reports and orders, and nobody else's", async () => {
    const { api, writerApi, writer } = await startShop();
    await writer.post(reportZip({ session: { id: 'a2' } }, SHOP.slice(8, 10)), {}, '/sessions');
    await writer.post(reportZip({ session: { id: 'a1' }, note: 'no records' }), {}, '/sessions');
    await writer.post(reportZip({ session: { id: 'b1' } }, SHOP.slice(3, 8)), {}, '/sessions');
    await writerApi.send('orders', { type: 'pull', mdc: { user: 'ann' } });
    await writerApi.send('orders', { type: 'pull', mdc: { user: 'bob' } });
    await api.rows('errors');
    for (const nobody of [
      {},
      { mdc: {} },
      { session: '' },
      { mdc: { user: '' } },
      { user: '' },
      { name: 'ann' },
      null,
    ]) {
      expect((await writerApi.send('erase', nobody)).status).toBe(400);
    }

    const { body } = await writerApi.send('erase', { mdc: { user: 'ann' } });
    expect(body.failed).toEqual([]);
    expect(body.removed.map(({ count, unit }) => `${count} ${unit}`)).toEqual([
      '1 orders',
      '2 reports',
      '4 records',
    ]);
    expect(minutesOf(await api.rows('records', { limit: 100 }))).toEqual([3, 4, 5, 6, 7, 9, 10]);
    expect(await api.rows('sessions', { 'mdc.user': 'ann' })).toEqual([]);
    expect((await api.rows('errors'))[0]).toMatchObject({ count: 2, versions: ['1.1'] });
    expect(await api.rows('uploads')).toMatchObject([{ session: 'b1' }]);
    expect(await api.rows('orders')).toMatchObject([{ mdc: { user: 'bob' } }]);

    await writerApi.send('erase', { session: 'b1' });
    expect(ids(await api.rows('sessions'))).toEqual(['plain', 'a2']);
    expect(await api.rows('uploads')).toEqual([]);
  });
}
