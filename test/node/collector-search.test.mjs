import {
  appendFileSync,
  mkdirSync,
  readdirSync,
  readFileSync,
  rmSync,
  utimesSync,
  writeFileSync,
} from 'node:fs';
import { join } from 'node:path';
import { describe, expect, test } from 'vitest';
import {
  ids,
  mountCollector,
  record,
  recordFiles,
  records,
  stored,
} from '../support/collector.mjs';
import { factsSuite } from '../support/facts-suite.mjs';
import { propertySuite } from '../support/property-suite.mjs';
import { apiOf, at, FIREFOX, reportZip, searchSuite, SHOP } from '../support/search-suite.mjs';

const DAY_MS = 86_400_000;
const INDEX = '.logspool/search/index.sqlite';

/** The text of every file under a folder. */
const everyByte = (dir) =>
  readdirSync(dir, { recursive: true, withFileTypes: true })
    .filter((entry) => entry.isFile())
    .map((entry) => readFileSync(join(entry.parentPath, entry.name), 'latin1'))
    .join();

async function start(options) {
  const collector = await mountCollector(options);
  return { writer: collector, reader: collector };
}

describe('a folder of many files', () => searchSuite(() => start({ maxFileSize: 600 })));

describe('a folder', () => {
  factsSuite(start);
  propertySuite(start);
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

test('an index that is lost, damaged or out of date is made again from the files', async () => {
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
    () => writeFileSync(join(dir, INDEX), 'no database'.repeat(1000)),
    () => writeFileSync(join(dir, INDEX), readFileSync(join(dir, INDEX)).fill(7, 8192)),
    () => mkdirSync(join(dir, `${INDEX}.lock`)),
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
  const collector = await mountCollector({ maxSearchSeconds: 0.02 });
  const sent = Array.from({ length: 30_000 }, (_, index) => at(index / 10, { data: '\u0001' }));
  await collector.post(sent);
  const refusalOf = async (path) => (await (await collector.get(path)).json()).error;
  expect(await refusalOf('/api/apps')).toMatch(/still reading/);
  await expect.poll(() => refusalOf('/api/apps'), { timeout: 20_000 }).toBeUndefined();
  expect(await refusalOf('/api/sessions?text=nowhere')).toMatch(/took over|still reading/);
  let cursor = '';
  const pages = [];
  do {
    const response = await collector.get(
      `/api/records?text=${sent.at(-1).message}&cursor=${cursor}`,
    );
    if (response.ok) pages.push(await response.text());
    if (response.ok) cursor = response.headers.get('logspool-next');
  } while (cursor !== null);
  expect(pages.length).toBeGreaterThan(1);
  expect(JSON.parse(pages.join('')).id).toBe(sent.at(-1).id);
});

test("a live view's cursor outlasts a restart, and an erasure from its file", async () => {
  const first = await mountCollector();
  await first.post([...records(0, 50, { session: 'gone' }), record(50)]);
  const { next: cursor } = await apiOf(first).page('live');
  await first.post(records(51, 54));
  await first.erase({ session: 'gone' });
  await first.close();
  const rows = await apiOf(await mountCollector({ dir: first.dir })).rows('live', { cursor });
  expect(ids(rows).slice(-3)).toEqual(['w:51', 'w:52', 'w:53']);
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
    const anonymous = at(19, {
      session: leaver.session,
      level: 'ERROR',
      mdc: { from: 'leaver@example.org' },
    });
    await collector.post([anonymous, at(20, leaver), ...SHOP, at(21, leaver)], {
      'user-agent': FIREFOX,
    });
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

  test('gives a place that failed the same visits at the second try', async () => {
    const visits = [];
    async function erase(subject) {
      if (visits.push([...subject.visits.keys()]) === 1) throw new Error('it is down');
      return { count: 0 };
    }
    const collector = await mountCollector({
      destinations: [{ name: 'db', write: async () => {}, erase }],
    });
    await collector.post([at(0, leaver)]);
    expect((await collector.erase({ user: 'the-leaver' })).failed).toHaveLength(1);
    expect((await collector.erase({ user: 'the-leaver' })).failed).toEqual([]);
    expect(visits).toEqual([[leaver.session], [leaver.session]]);
    expect(everyByte(collector.dir)).not.toContain('leaver');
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
  const first = await mountCollector({ maxFileSize: 300 });
  await first.post([
    aged(0, -400),
    aged(1, -400),
    aged(2, 11),
    aged(3, 9),
    aged(4, 20),
    aged(5, 900),
  ]);
  const { body } = await first.post(reportZip({ note: 'old' }), {}, '/sessions');
  await first.post(reportZip({ note: 'new' }), {}, '/sessions');
  await first.close();
  const longAgo = new Date(Date.now() - 31 * DAY_MS);
  for (const path of [recordFiles(first.dir)[0], join(first.dir, `uploads/${body.id}.zip`)])
    utimesSync(path, longAgo, longAgo);
  rmSync(join(first.dir, '.logspool/uploads'), { recursive: true });
  const second = await mountCollector({ dir: first.dir, maxAgeDays: 10 });
  await expect
    .poll(() => second.reports)
    .toEqual(['deleted 4 records older than 10 days', 'deleted 1 reports older than 10 days']);
  expect(ids(stored(first.dir))).toEqual(['w:3', 'w:5']);
  expect(await apiOf(second).rows('uploads')).toMatchObject([{ note: 'new' }]);
});
