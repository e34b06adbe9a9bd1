// What earlier releases stored must open in this one. See scripts/make-format-fixtures.mjs.
import { cpSync, existsSync, readdirSync, readFileSync } from 'node:fs';
import { join } from 'node:path';
import { describe, expect, onTestFinished, test, vi } from 'vitest';
import { DATABASE_VERSION } from '../../src/protocol/database.ts';
import { ids, mountCollector, record, runCli, tempFolder } from '../support/collector.mjs';
import { fromNdjson } from '../support/ndjson.mjs';
import { restoreDatabase } from '../support/database-dump.mjs';
import { healthPage } from '../support/health.mjs';
import { burst, configurePage, flush, numbered, ownMessages } from '../support/logging.mjs';
import { takeReports } from '../support/report-dialog.mjs';
import { useScene } from '../support/scene.mjs';

const FIXTURES = 'test/fixtures/formats';
const releases = readdirSync(FIXTURES).filter((name) =>
  existsSync(join(FIXTURES, name, 'database.json')),
);
const scene = useScene();

test("there is a fixture of the database's present version", () => {
  const versions = releases.map(
    (release) => JSON.parse(readFileSync(join(FIXTURES, release, 'database.json'))).version,
  );
  expect(versions).toContain(DATABASE_VERSION);
});

describe.each(releases)('what %s stored', (release) => {
  const path = (name) => join(FIXTURES, release, name);
  const expected = JSON.parse(readFileSync(path('expected.json')));
  const exported = expected.records.filter(({ session }) => session === expected.exportedSession);

  /** A tab whose origin has the database and the unsaved batches, as if they had been made there. */
  async function openRestored() {
    const read = (name) =>
      readFileSync(path(name), 'utf8').replaceAll(expected.origin, scene.site.url);
    const page = await scene.open();
    await restoreDatabase(page, 'logspool', read('database.json'));
    await page.evaluate(
      (items) => void Object.assign(localStorage, items),
      JSON.parse(read('local-storage.json')),
    );
    return page;
  }

  const allRecords = (page) => page.evaluate(() => Array.fromAsync(store.readRecords()));

  test('the database and the unsaved batches give every file, record and session', async () => {
    const page = await openRestored();
    const files = await page.evaluate(async () => {
      const texts = {};
      for (const { name } of await store.listFiles()) texts[name] = await store.readFile(name);
      return texts;
    });
    expect(files).toEqual(expected.files);
    expect(await allRecords(page)).toEqual(expected.records);
    expect(await page.evaluate(() => store.listSessions())).toMatchObject(expected.sessions);
  });

  test('logging goes on in it, and what was not shipped goes out', async () => {
    const page = await openRestored();
    await configurePage(
      page,
      { maxFileSize: '4KB', maxBackups: 20, ship: { url: '/logs' } },
      { storage: { maxAgeDays: 100_000 } },
    );
    await burst(page, 30);
    await flush(page, { ship: true });

    const records = await allRecords(page);
    const earlier = new Set(ids(expected.records));
    expect(records.filter(({ id }) => earlier.has(id))).toEqual(expected.records);
    expect(records).toHaveLength(earlier.size + 30);
    const due = records.filter(
      ({ id, logger }) => logger !== 'audit' && !expected.shipped.includes(id),
    );
    expect(ids(scene.site.received).sort()).toEqual(ids(due).sort());
  });

  test('the export is read by logspool cat and taken by a collector', async () => {
    const cat = runCli(['cat', '--json', path('export.zip')]);
    expect([await cat.exited, cat.stderr]).toEqual([0, '']);
    expect(fromNdjson(cat.stdout)).toEqual(exported);

    const collector = await mountCollector();
    await collector.post(readFileSync(path('export.zip')), {}, '/sessions');
    expect(fromNdjson(await (await collector.get('/api/records')).text())).toMatchObject(exported);
  });
});

// The collector's later fixtures have tests of their own.
test("0.1.0's folder gives its records, sessions, upload and order, and knows repeats", async () => {
  const path = (name) => join(FIXTURES, '0.1.0', name);
  const expected = JSON.parse(readFileSync(path('expected.json')));
  vi.useFakeTimers({ toFake: ['Date'], now: Date.parse(expected.order.expires) - 1000 });
  onTestFinished(() => vi.useRealTimers());
  const dir = tempFolder();
  cpSync(path('collector'), dir, { recursive: true });
  const { get, post, reports } = await mountCollector({ dir });

  expect(fromNdjson(await (await get('/api/records')).text())).toEqual(expected.records);
  const sessions = await (await get('/api/sessions')).json();
  expect(sessions).toHaveLength(expected.sessions.length);
  for (const { id, count } of expected.sessions) {
    expect(sessions).toContainEqual(expect.objectContaining({ id, count }));
  }
  const [upload] = await (await get('/api/uploads')).json();
  const zip = await (await get(`/api/uploads?id=${upload.id}`)).arrayBuffer();
  expect(Buffer.from(zip).equals(readFileSync(path('export.zip')))).toBe(true);

  const { body } = await post([...expected.records, record(1, { session: 'ordered' })]);
  expect(body).toMatchObject({
    accepted: 1,
    repeated: expected.records.length,
    orders: [{ type: 'level', level: 'DEBUG' }],
  });
  expect(reports).toEqual([]);
});

const withOutage = releases.filter((release) => existsSync(join(FIXTURES, release, 'outage')));

describe.each(withOutage)('what %s stored in an outage', (release) => {
  const text = (name) => readFileSync(join(FIXTURES, release, 'outage', `${name}.json`), 'utf8');
  const expected = JSON.parse(text('expected'));
  const inOutage = numbered(100, 'in the outage');

  /** The same tab on its next visit. The report is made young again, or it would be deleted. */
  async function visitAgain() {
    const read = (name) => text(name).replaceAll(expected.origin, scene.site.url);
    const page = await scene.open();
    await restoreDatabase(page, 'logspool', read('database'));
    await restoreDatabase(page, 'logspool#pages', read('marks'));
    await restoreDatabase(
      page,
      'logspool#reports',
      read('reports').replace(/"time":\d+/, `"time":${Date.now()}`),
    );
    await page.evaluate(
      (local, session) =>
        void [Object.assign(localStorage, local), Object.assign(sessionStorage, session)],
      JSON.parse(read('local-storage')),
      JSON.parse(read('session-storage')),
    );
    scene.site.routes['/app'] = healthPage().replace(
      'app: {',
      'storage: { maxAgeDays: 100_000 }, app: {',
    );
    await page.goto(`${scene.site.url}/app`);
    return page;
  }

  test('the next visit resumes the session, and sends the backlog, the report and the crash', async () => {
    const inbox = takeReports(scene.site);
    const page = await visitAgain();
    expect(await page.evaluate(() => [logspool.session.id, logspool.MDC.get('user')])).toEqual([
      expected.session,
      'u-19',
    ]);
    await inbox.untilItHas(1);
    expect(inbox.reports[0].meta).toMatchObject({
      reference: expected.reference,
      note: 'Paying fails.',
    });

    const crashes = () => scene.site.unique().filter(({ data }) => data?.type === 'crash');
    await expect.poll(crashes, { timeout: 30_000 }).toMatchObject([
      {
        session: expected.session,
        app: { version: '1.0.0' },
        mdc: { user: 'u-19' },
        data: { route: '/checkout', hanging: true },
      },
    ]);
    const shipped = ownMessages(scene.site.unique());
    expect(shipped.filter((message) => message.startsWith('in the outage'))).toEqual(inOutage);
    expect(shipped).not.toContain('without consent');
  });
});
