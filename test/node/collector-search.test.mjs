import {
  appendFileSync,
  cpSync,
  readdirSync,
  readFileSync,
  rmSync,
  utimesSync,
  writeFileSync,
} from 'node:fs';
import { join } from 'node:path';
import fc from 'fast-check';
import { describe, expect, test } from 'vitest';
import { EVERYTHING } from '../../dist/collector/search/archive.js';
import { searchTest } from '../../dist/collector/search/search-test.js';
import { conditionsOfParams } from '../../dist/reading/query/params.js';
import {
  ids,
  mountCollector,
  record,
  recordFiles,
  records,
  stored,
  tempFolder,
} from '../support/collector.mjs';
import { ndjson } from '../support/ndjson.mjs';
import { apiOf, at, FIREFOX, reportZip, searchSuite, SHOP } from '../support/search-suite.mjs';

const DAY_MS = 86_400_000;

/** The text of every file under a folder. */
const everyByte = (dir) =>
  readdirSync(dir, { recursive: true, withFileTypes: true })
    .filter((entry) => entry.isFile())
    .map((entry) => readFileSync(join(entry.parentPath, entry.name), 'latin1'))
    .join();

describe.each([
  ['one file', {}],
  ['many files, whose summaries find no room in memory', { maxFileSize: 600, searchMemory: 1 }],
])('a folder of %s', (_, options) => {
  searchSuite(async () => {
    const collector = await mountCollector(options);
    return { writer: collector, reader: collector };
  });
});

test('any search, in pages of any size, agrees with testing every record', async () => {
  const pick = (...values) => fc.constantFrom(...values);
  const fields = fc.record({
    session: fc.nat(25).map((number) => `s${number}`),
    level: pick('DEBUG', 'INFO', 'WARN', 'ERROR', 'AUDIT'),
    logger: pick('shop', 'shop.cart', 'shopping', 'Çay'),
    message: pick('paid', 'PAID "twice"', 'a/b', 'çay', 'x'.repeat(5000)),
    data: pick(undefined, { session: 's3' }),
    app: pick(undefined, { version: '1' }, { version: '2' }),
    mdc: pick(undefined, { user: 1 }, { user: '1', ab: 'x' }, { user: 2, ab: 'y'.repeat(300) }),
  });
  const sent = fc
    .sample(fields, { numRuns: 300, seed: 1 })
    .map((own, index) => record((index * 7) % 300, own));
  const collector = await mountCollector({ maxFileSize: '40KB' });
  // Other writers spell their JSON in other ways.
  const lines = ndjson(sent.slice(150)).replaceAll('ç', '\\u00e7').replaceAll('/', '\\/');
  await collector.post(ndjson(sent.slice(0, 150)) + lines);
  const api = apiOf(collector);
  const time = fc.nat(300).map((sequence) => record(sequence).time);
  const choices = {
    level: pick('info', 'error'),
    logger: pick('shop', 'shop.cart', 'Çay'),
    text: pick('paid', '"twice', 'a/b', 'ÇAY'),
    version: pick('1', '2'),
    'mdc.user': pick('1', '2'),
    'mdc.ab': pick('x', 'y'.repeat(300)),
    session: pick('s1', 's2'),
    from: time,
    to: time,
  };
  const filters = fc
    .tuple(fc.record(choices), fc.subarray(Object.keys(choices), { maxLength: 3 }))
    .map(([values, names]) => Object.fromEntries(names.map((name) => [name, values[name]])));
  const agrees = async (filter, limit) => {
    const matches = sent.filter(
      searchTest({ ...EVERYTHING, ...conditionsOfParams(Object.entries(filter)) }),
    );
    const found = (route, more) => api.allPages(route, { ...filter, limit, ...more });
    expect(ids(await found('records', { limit: limit * 10 }))).toEqual(ids(matches));
    expect(ids(await found('records', { limit: limit * 10, order: 'newest' }))).toEqual(
      ids(matches).reverse(),
    );
    expect(ids(await found('sessions')).sort()).toEqual(
      [...new Set(matches.map(({ session }) => session))].sort(),
    );
    const errors = (await found('errors')).reduce((sum, { count }) => sum + count, 0);
    expect(errors).toBe(matches.filter(({ level }) => level === 'ERROR').length);
  };
  await fc.assert(fc.asyncProperty(filters, fc.integer({ min: 4, max: 12 }), agrees), {
    seed: 2,
    numRuns: 40,
  });
});

test('a value that every record has its own of is found too', async () => {
  const collector = await mountCollector();
  await collector.post(records(0, 3000).map((one) => ({ ...one, mdc: { request: one.id } })));
  expect(ids(await apiOf(collector).rows('sessions', { 'mdc.request': 'w:2999' }))).toEqual(['s1']);
});

test('lines longer than a block are found from either end, and a page ends at its size', async () => {
  const collector = await mountCollector();
  const large = records(0, 8, { data: 'x'.repeat(3_000_000) });
  for (const one of large) await collector.post([one]);
  const api = apiOf(collector);
  expect((await api.rows('records', { text: 'record' })).length).toBe(6);
  expect(ids(await api.allPages('records', { limit: 8, order: 'newest' }))).toEqual(
    ids(large).reverse(),
  );
});

test('summaries that are lost, damaged or out of date are made again from the files', async () => {
  const first = await mountCollector({ maxFileSize: 600 });
  await first.post(SHOP, { 'user-agent': FIREFOX });
  await first.post(reportZip({ session: { id: 'a1' }, note: 'help' }), {}, '/sessions');
  const answersOf = (collector) =>
    Promise.all(
      ['sessions', 'errors', 'uploads'].map(async (route) =>
        (await apiOf(collector).rows(route)).map((row) => ({ ...row, time: 0 })),
      ),
    );
  const before = await answersOf(first);
  await first.close();
  const { dir } = first;
  const damages = [
    () => {},
    () => writeFileSync(join(dir, '.logspool/search/1.json'), '{"format":1,'),
    () => rmSync(join(dir, '.logspool'), { recursive: true }),
  ];
  for (const damage of damages) {
    damage();
    const collector = await mountCollector({ dir });
    expect(await answersOf(collector)).toEqual(before);
    await collector.close();
  }
  const [oldest] = recordFiles(dir);
  writeFileSync(oldest, readFileSync(oldest, 'utf8').replaceAll('"ann"', '"eve"'));
  appendFileSync(oldest, 'not a record\n');
  const edited = apiOf(await mountCollector({ dir }));
  expect(ids(await edited.rows('sessions', { 'mdc.user': 'eve' }))).toEqual(['a1']);
  rmSync(oldest);
  expect(await edited.rows('sessions', { 'mdc.user': 'eve' })).toEqual([]);
});

test('a search that runs out of time says so, and records go on from where it stopped', async () => {
  const collector = await mountCollector({ maxSearchSeconds: 0.001 });
  for (const start of [0, 20_000]) await collector.post(records(start, start + 20_000));
  const response = await collector.get('/api/sessions?text=record');
  expect([response.status, (await response.json()).error]).toEqual([
    503,
    expect.stringMatching(/took over|still reading/),
  ]);
  const api = apiOf(collector);
  expect(ids(await api.allPages('records', { text: 'record 39999', limit: 5 }))).toEqual([
    'w:39999',
  ]);
});

test.each([
  ['records?level=loud', 'level must be'],
  ['errors?from=yesterday', 'from must be'],
  ['errors?to=99999999999999999', 'to is no possible time'],
  ['sessions?limit=0', 'limit must be'],
  ['records?limit=10001', 'limit must be'],
  ['records?order=up', 'order must be'],
  ['sessions?cursor=1', 'cursor must be'],
  [`records?text=${'x'.repeat(3000)}`, 'text is over the limit'],
  ['export', 'session is missing'],
])('wrong parameter %# gets 400', async (path, error) => {
  const response = await (await mountCollector()).get(`/api/${path}`);
  expect([response.status, await response.json()]).toEqual([
    400,
    { error: expect.stringContaining(error) },
  ]);
});

test('the read-only token reads, and changes nothing', async () => {
  const { get, post } = await mountCollector({ readOnlyToken: 'support' });
  const headers = { authorization: 'Bearer support' };
  await post(SHOP);
  expect(await (await get('/api/access')).json()).toEqual({ mayChange: true, storage: 'folder' });
  expect(await (await get('/api/access', { headers })).json()).toMatchObject({ mayChange: false });
  for (const route of ['erase', 'orders', 'maps']) {
    expect((await post('{"session":"a1"}', headers, `/api/${route}`)).status).toBe(403);
  }
  expect(await (await get('/api/sessions', { headers })).json()).toHaveLength(4);
  for (const route of ['errors', 'maps', 'export', 'access', 'erase']) {
    expect((await get(`/api/${route}`, { headers: {} })).status).toBe(401);
  }
});

describe('erasing', () => {
  const leaver = { session: 'leavers-session', mdc: { user: 'the-leaver' } };

  async function filledFolder() {
    const collector = await mountCollector({ maxFileSize: 600 });
    await collector.post([at(20, leaver), ...SHOP, at(21, leaver)], { 'user-agent': FIREFOX });
    await collector.post(
      reportZip({ session: { id: leaver.session } }, [at(21, leaver)]),
      {},
      '/sessions',
    );
    await collector.order({ type: 'pull', mdc: leaver.mdc });
    await apiOf(collector).rows('sessions');
    return collector;
  }

  test('leaves no trace in any file', async () => {
    const { erase, dir } = await filledFolder();
    await erase({ mdc: leaver.mdc });
    expect(everyByte(dir)).not.toContain('leaver');
    expect(ids(stored(dir))).toEqual(ids(SHOP));
  });

  test('is finished at the next start if it was cut short', async () => {
    const { close, dir } = await filledFolder();
    await close();
    writeFileSync(join(dir, '.logspool/erasing.json'), JSON.stringify({ mdc: leaver.mdc }));
    const { reports } = await mountCollector({ dir });
    await expect.poll(() => reports).toEqual(['finished an erasure that had been cut short']);
    expect(everyByte(dir)).not.toContain('leaver');
    expect(ids(stored(dir))).toEqual(ids(SHOP));
  });

  test('is finished at the next start if a shutdown made a place fail', async () => {
    let fail;
    const stuck = {
      name: 'db',
      write: async () => {},
      erase: () => new Promise((_, reject) => (fail = reject)),
      close: async () => fail(new Error('it is closed')),
    };
    const { erase, close, dir } = await mountCollector({ destinations: [stuck] });
    const erasing = erase({ session: 's1' });
    await expect.poll(() => fail).toBeDefined();
    await close();
    expect((await erasing).failed).toMatchObject([{ place: 'db' }]);
    const { reports } = await mountCollector({ dir });
    await expect.poll(() => reports).toEqual(['finished an erasure that had been cut short']);
  });

  test("names the destinations that it can't reach, and those that fail", async () => {
    const write = async () => {};
    const erase = () => Promise.reject(new Error('it is down'));
    const collector = await mountCollector({
      destinations: [
        { name: 'mail', write },
        { name: 'db', write, erase },
      ],
    });
    const { unreached, failed } = await collector.erase({ session: 's1' });
    expect(unreached.map(({ place }) => place)).toEqual(['mail', "users' devices"]);
    expect(failed).toEqual([{ place: 'db', reason: 'it is down' }]);
  });
});

test('maxAgeDays goes by the age of each record, file and report', async () => {
  const aged = (sequence, days) =>
    record(sequence, { time: new Date(Date.now() - days * DAY_MS).toISOString() });
  const first = await mountCollector({ maxFileSize: 200 });
  await first.post([aged(0, -400), aged(1, -400), aged(2, 31), aged(3, 29), aged(4, 60)]);
  const { body } = await first.post(reportZip({ note: 'old' }), {}, '/sessions');
  await first.post(reportZip({ note: 'new' }), {}, '/sessions');
  await first.close();
  const longAgo = new Date(Date.now() - 31 * DAY_MS);
  for (const path of [recordFiles(first.dir)[0], join(first.dir, `uploads/${body.id}.zip`)])
    utimesSync(path, longAgo, longAgo);
  rmSync(join(first.dir, '.logspool/uploads'), { recursive: true });
  const second = await mountCollector({ dir: first.dir, maxAgeDays: 30 });
  await expect
    .poll(() => second.reports)
    .toEqual(['deleted 4 records older than 30 days', 'deleted 1 reports older than 30 days']);
  expect(ids(stored(first.dir))).toEqual(['w:3']);
  expect(await apiOf(second).rows('uploads')).toMatchObject([{ note: 'new' }]);
});

test('a folder of the first release is searched whole', async () => {
  const dir = tempFolder();
  cpSync(new URL('../fixtures/formats/0.1.0/collector', import.meta.url), dir, { recursive: true });
  const api = apiOf(await mountCollector({ dir }));
  const held = stored(dir);
  const total = (rows) => rows.reduce((sum, { count }) => sum + count, 0);
  expect(total(await api.rows('sessions'))).toBe(held.length);
  expect(total(await api.rows('errors'))).toBe(
    held.filter(({ level }) => /ERROR|FATAL/.test(level)).length,
  );
  expect(await api.rows('uploads')).toMatchObject([{ session: expect.any(String) }]);
});
