import { readdirSync } from 'node:fs';
import { zipSync } from 'fflate';
import { describe, expect, onTestFinished, test, vi } from 'vitest';
import { ids, mountCollector, record, records, stored, TOKEN } from '../support/collector.mjs';
import { fromNdjson, ndjson } from '../support/ndjson.mjs';
import { at } from '../support/search-suite.mjs';

const zipOf = (text, level = 6) =>
  zipSync({ 'meta.json': Buffer.from('{}'), 'records.ndjson': Buffer.from(text) }, { level });

test('sessions are listed by their latest record, over all files', async () => {
  const { post, get } = await mountCollector({ maxFileSize: 300 });
  await post([
    at(5),
    ...[10, 13].map((minute) => at(minute, { session: 's2', message: 's1' })),
    at(1),
  ]);
  const sessions = [
    { id: 's2', start: at(10).time, end: at(13).time, count: 2, errors: 0 },
    { id: 's1', start: at(1).time, end: at(5).time, count: 2, errors: 0 },
  ];
  expect(await (await get('/api/sessions')).json()).toEqual(sessions);
  expect(await (await get('/api/sessions?limit=1')).json()).toEqual([sessions[0]]);
  expect(ids(fromNdjson(await (await get('/api/records?session=s1')).text())).sort()).toEqual([
    'w:1',
    'w:5',
  ]);
  expect(await (await get('/api/records?session=../x')).text()).toBe('');
});

test("a live tail has its session's new records, and no repeat", async () => {
  const { post, get, close } = await mountCollector();
  await post([record(1)]);
  const tail = await get('/api/tail?session=s1');
  await post([record(1), record(2), record(3, { session: 's2' })]);
  await close();
  expect(fromNdjson(await tail.text())).toMatchObject([record(2)]);
  expect((await post([record(4)])).status).toBe(503);
});

test('a tail that is not read is let go', async () => {
  const collector = await mountCollector();
  await collector.fetch(
    new Request('http://localhost/api/tail', { headers: { authorization: `Bearer ${TOKEN}` } }),
  );
  expect(await collector.metric('logspool_tail_readers')).toBe(1);
  for (let number = 0; number < 14; number++)
    await collector.post([record(number, { data: 'x'.repeat(3_500_000) })]);
  expect(await collector.metric('logspool_tail_readers')).toBe(0);
});

test('a collector that keeps nothing can be followed by cursor, and says when there is a gap', async () => {
  const { post, get, erase } = await mountCollector({
    dir: undefined,
    destinations: [{ name: 'none', async write() {} }],
  });
  const poll = async (cursor = '') => {
    const answer = await get(`/api/live?level=warn&cursor=${cursor}`);
    return {
      status: answer.status,
      ids: ids(fromNdjson(await answer.text())),
      next: answer.headers.get('logspool-next'),
    };
  };
  const start = await poll();
  await post([record(1), record(2, { level: 'WARN' })]);
  const first = await poll(start.next);
  expect([start.ids, first.ids, (await poll(first.next)).ids]).toEqual([[], ['w:2'], []]);
  await erase({ session: 's1' });
  expect((await poll(start.next)).status).toBe(410);
});

describe('uploads', () => {
  test.each([0, 6])(
    'a zip of level %i is kept, and its records join the files once',
    async (level) => {
      const { post, get, dir } = await mountCollector();
      await post(records(0, 5));
      const zip = zipOf(ndjson(records(0, 20_000)), level);
      const { body } = await post(zip, {}, '/sessions');
      expect(body).toMatchObject({ session: 's1', accepted: 19_995, repeated: 5 });
      await post(zip, {}, '/sessions');
      expect(stored(dir)).toEqual([...records(0, 5), ...records(5, 20_000, { partial: 'report' })]);
      expect(await (await get('/api/uploads')).json()).toMatchObject([
        { id: body.id, size: zip.length },
      ]);
      expect(
        Buffer.from(await (await get(`/api/uploads?id=${body.id}`)).arrayBuffer()).equals(zip),
      ).toBe(true);
      expect((await get('/api/uploads?id=../.logspool/format.json')).status).toBe(404);
    },
  );

  test('what is no export, swells too far or finds no room leaves nothing behind', async () => {
    const { post, dir } = await mountCollector({ maxUploadSize: '20KB', maxUploadsTotal: 500 });
    const upload = async (body) => (await post(body, {}, '/sessions')).status;
    const good = zipOf(ndjson(records(0, 300)));
    expect(await upload('text')).toBe(400);
    expect(await upload(zipSync({ '../other': Buffer.from('x') }))).toBe(400);
    expect(await upload(good.subarray(100))).toBe(400);
    expect(await upload(good.slice().fill(255, 100, 200))).toBe(400);
    const altered = Buffer.from(zipOf(ndjson([record(1)]), 0));
    altered.write('X', altered.indexOf('record 1'));
    expect(await upload(altered)).toBe(400);
    expect(await upload(zipOf(ndjson([record(1)]).repeat(20_000)))).toBe(413);
    expect(await upload(Buffer.alloc(30_000))).toBe(413);
    expect(await upload(good)).toBe(507);
    expect(readdirSync(dir)).toEqual(['.logspool']);
  });
});

describe('orders', () => {
  const level = { type: 'level', session: 's1', logger: 'shop', level: 'DEBUG' };
  const ordersFor = async ({ post }, session) => (await post([record(1, { session })])).body.orders;

  test('a level is repeated to its session alone, across a restart, until it is withdrawn', async () => {
    const first = await mountCollector();
    await first.order({ ...level, level: 'debug' });
    expect([await ordersFor(first, 's2'), await ordersFor(first, 's1')]).toEqual([
      undefined,
      [level],
    ]);
    await first.close();
    const second = await mountCollector({ dir: first.dir });
    expect(await ordersFor(second, 's1')).toEqual([level]);
    await second.order({ ...level, level: null });
    expect(await ordersFor(second, 's1')).toEqual([{ ...level, level: null }]);
    expect(await (await second.get('/api/orders')).json()).toEqual([]);
  });

  test('a roll is sent once, and a level that expires is taken back', async () => {
    const collector = await mountCollector();
    await collector.order({ ...level, minutes: 1 });
    await collector.order({ type: 'roll', session: 's1' });
    expect(await ordersFor(collector, 's1')).toEqual([level, { type: 'roll', session: 's1' }]);
    vi.useFakeTimers({ toFake: ['Date'], now: Date.now() + 61_000 });
    onTestFinished(() => vi.useRealTimers());
    expect(await ordersFor(collector, 's1')).toEqual([{ ...level, level: null }]);
  });

  const ask = async ({ post }, question) =>
    (await post(JSON.stringify({ session: 's9', ...question }), {}, '/logs?orders')).body.orders;

  test("a user is pulled under their app's own key, and can be pulled again", async () => {
    const collector = await mountCollector();
    const first = await collector.order({ type: 'pull', user: 'ann' });
    const mdc = { plan: 'ann', user_id: 'ann' };
    expect(await ask(collector, { mdc })).toEqual([
      { type: 'pull', id: first.id, mdc: { user_id: 'ann' } },
    ]);
    expect(await ask(collector, { mdc: { plan: 'ann', user: 'bob' } })).toEqual([]);
    expect(await ask(collector, { mdc, pulled: [first.id] })).toEqual([]);
    const second = await collector.order({ type: 'pull', user: 'ann' });
    expect(await ask(collector, { mdc, pulled: [first.id] })).toMatchObject([{ id: second.id }]);
  });

  test("part of a session's id can't be pulled, and a whole one can before it has shipped", async () => {
    const { post, order } = await mountCollector();
    await post([record(1, { session: 'k3v9x2p1q8zt' }), record(2)]);
    await expect(order({ type: 'pull', session: 'k3v9x2' })).rejects.toThrow(
      'there is no session k3v9x2',
    );
    for (const session of ['k3v9x2p1q8zt', 'neverheard00', 's1']) {
      expect(await order({ type: 'pull', session })).toMatchObject({ session });
    }
  });

  test.each([
    [{ ...level, level: 'loud' }, 'level must be one of'],
    [{ ...level, session: undefined }, 'session must be'],
    [{ ...level, type: 'eval' }, 'type must be'],
    [null, 'must be an object'],
  ])('%j gets 400', async (order, error) => {
    const { post } = await mountCollector();
    const answer = await post(
      JSON.stringify(order),
      { authorization: `Bearer ${TOKEN}` },
      '/api/orders',
    );
    expect(answer).toMatchObject({ status: 400, body: { error: expect.stringContaining(error) } });
  });
});
