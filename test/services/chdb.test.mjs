import { beforeAll, describe, expect, onTestFinished, test, vi } from 'vitest';
import { allTables as definitionsOf } from '../../dist/collector/clickhouse/schema.js';
import {
  asSent,
  healthOf,
  ids,
  record,
  records,
  runCli,
  serve,
  tempFolder,
} from '../support/collector.mjs';
import { apiOf, at, reportZip, SHOP } from '../support/search-suite.mjs';
import { expectSecondRelease, readFixture, SECOND_RELEASE } from '../support/stored-collector.mjs';
import { MANUAL_SQL, mountOn, newTableName } from './clickhouse-suite.mjs';
import { AWKWARD, STORABLE_MESSAGE } from './outage.mjs';
import { httpInterface, startChdb } from './servers/chdb.mjs';

const DAY_MS = 86_400_000;

/** As logspool 0.1 made it. */
const firstTable = (table) => `CREATE TABLE ${table} (
    id String, time_ms Int64, level String, logger String, message String, session String,
    ndc String, mdc String, data String, error String, received DateTime DEFAULT now()
  ) ENGINE = ReplacingMergeTree PARTITION BY toYYYYMM(received) ORDER BY (session, id)`;

let engine;

beforeAll(async () => {
  engine = await startChdb();
  return engine.stop;
});

async function upgrade(url, ...flags) {
  const run = runCli(['upgrade-clickhouse', url, ...flags]);
  expect([await run.exited, run.stderr]).toEqual([0, '']);
  return run.stdout;
}

/** The engine behind a server that sees each statement first. chdb has no users and no replicas. */
const behind = async (inspect) => ({
  url: await serve(
    httpInterface((sql, parameters) => inspect(sql) ?? engine.query(sql, parameters)),
  ),
});

/** Everything that the tables with that name hold. */
const everyRow = (table) =>
  engine
    .rows(`SHOW TABLES LIKE '${table}%'`)
    .filter(({ name }) => name === table || name.startsWith(`${table}_`))
    .map(({ name }) => engine.query(`SELECT * FROM ${name}`))
    .join();

test("the printed tables are the collector's own, and the manual's statements work", async () => {
  const { query, rows, url } = engine;
  for (const statement of (await upgrade(url, '--sql')).split(';').slice(0, -1)) query(statement);
  const today = (one, index) => ({
    ...one,
    session: 'k3v9x2p1q8zt',
    time: new Date(Date.now() - 1000 + index).toISOString(),
  });
  const sent = [AWKWARD, ...records(1, 50)].map(today);
  for (const run of [1, 2]) {
    const { post, order, reports } = await mountOn(engine);
    await post(sent);
    await order({ type: 'roll', session: 'other' });
    expect(reports, `run ${run}`).toEqual([]);
  }
  const [oneSession, errors, ...changes] = MANUAL_SQL;
  expect(rows(oneSession).map(({ message }) => message)).toEqual([
    STORABLE_MESSAGE,
    ...records(1, 50).map(({ message }) => message),
  ]);
  expect(rows(errors)).toMatchObject([{ users: 1 }]);
  for (const statement of changes) query(statement);
});

test("the second release's tables open as they are", async () => {
  for (const { name, definition, rows } of readFixture('0.2.0/clickhouse.json')) {
    engine.query(definition.replace('logspool_records', 'second'));
    engine.query(
      `INSERT INTO ${name.replace('logspool_records', 'second')} FORMAT JSONEachRow ${rows.map((row) => JSON.stringify(row)).join('\n')}`,
    );
  }
  // Its orders have lapsed since.
  vi.useFakeTimers({ toFake: ['Date'], now: SECOND_RELEASE.now });
  onTestFinished(() => vi.useRealTimers());
  await expectSecondRelease(await mountOn(engine, 'second'));
});

test("the first release's table takes records and is erased, and is searched after its upgrade", async () => {
  const { query, rows } = engine;
  const table = newTableName();
  query(firstTable(table));
  const collector = await mountOn(engine, table);
  expect((await collector.post(SHOP)).status).toBe(200);
  // A repeat that came in another month, which that table never merges.
  query(
    `INSERT INTO ${table} SELECT * REPLACE (received - INTERVAL 1 MONTH AS received) FROM ${table} WHERE id = 'w:3'`,
  );
  const refused = await collector.get('/api/sessions');
  expect([refused.status, (await refused.json()).error]).toEqual([
    503,
    expect.stringContaining('run logspool upgrade-clickhouse'),
  ]);
  expect(JSON.stringify(await healthOf(collector))).toContain('upgrade-clickhouse');
  expect((await collector.erase({ user: 'cy' })).removed).toContainEqual({
    place: 'clickhouse',
    count: 1,
    unit: 'records',
  });

  const { url } = await behind((sql) => {
    if (/^RENAME.*,/s.test(sql))
      throw new Error(
        'Code: 48. Database is Replicated, it does not support renaming of multiple tables',
      );
  });
  for (let run = 0; run < 2; run++)
    expect(await upgrade(url, '--table', table)).toContain('Copied 11 rows');
  const upgraded = await mountOn(engine, table);
  const api = apiOf(upgraded);
  expect((await api.rows('errors'))[0]).toMatchObject({
    count: 3,
    sessions: 2,
    versions: ['1.0', '1.1'],
  });
  const all = (await api.rows('records')).map(asSent).sort((a, b) => a.time.localeCompare(b.time));
  expect(all).toEqual(SHOP.toSpliced(9, 1));

  // Bob's MDC has Ann's name in a nested object.
  expect((await upgraded.erase({ user: 'ann' })).removed).toContainEqual({
    place: 'clickhouse',
    count: 4,
    unit: 'records',
  });
  for (const name of [table, `${table}_v1`]) {
    expect(rows(`SELECT DISTINCT session FROM ${name} ORDER BY session`)).toEqual([
      { session: 'b1' },
      { session: 'plain' },
    ]);
  }
});

test('beside a replicated table, the collector makes none that only one replica would have', async () => {
  const table = newTableName();
  engine.query(definitionsOf(table)[0]);
  const replica = await behind((sql) =>
    sql.startsWith('SELECT engine') ? '{"engine":"ReplicatedReplacingMergeTree"}\n' : undefined,
  );
  const collector = await mountOn(replica, table);
  expect((await collector.post(SHOP)).status).toBe(200);
  expect(collector.reports).toContainEqual(expect.stringContaining('upgrade-clickhouse --sql'));
  expect(engine.rows(`SHOW TABLES LIKE '${table}\\_%'`)).toEqual([]);
  for (const statement of definitionsOf(table)) engine.query(statement);
  expect(await apiOf(await mountOn(replica, table)).rows('sessions')).toHaveLength(4);
});

test('a login that lacks the tables of facts still erases records, and says what it missed', async () => {
  const table = newTableName();
  await (await mountOn(engine, table)).post(SHOP);
  const server = await behind((sql) => {
    if (sql.includes(`${table}_spans`)) throw new Error('Code: 497. Not enough privileges');
  });
  const { removed, unreached } = await (
    await mountOn(server, table, { dir: tempFolder() })
  ).erase({ session: 'b1' });
  expect(removed).toContainEqual({ place: 'clickhouse', count: 5, unit: 'records' });
  expect(unreached).toContainEqual({
    place: 'clickhouse',
    reason: expect.stringContaining('facts'),
  });
});

test('an erasure leaves nothing in any table', async () => {
  const table = newTableName();
  const collector = await mountOn(engine, table);
  const session = 'leavers-session';
  await collector.post([
    at(20, { session, level: 'ERROR', mdc: { from: 'leaver' } }),
    at(21, { session, mdc: { user: 'leaver' } }),
    ...SHOP,
  ]);
  expect(everyRow(table)).toContain('leaver');
  expect((await collector.erase({ user: 'leaver' })).failed).toEqual([]);
  expect(everyRow(table)).not.toContain('leaver');
});

test('wrong clocks make no more than twelve partitions, and cost no fresh row under maxAgeDays', async () => {
  const table = newTableName();
  const aged = (days, sequence, session) =>
    record(sequence, {
      session,
      level: 'ERROR',
      mdc: { user: session },
      time: new Date(Date.now() - days * DAY_MS).toISOString(),
    });
  const wrong = Array.from({ length: 300 }, (_, index) => aged(40 + index * 100, index, 'wrong'));
  const kept = [...wrong, aged(9, 300, 'young'), aged(-1_000_000, 301, 'wrong')];
  expect(
    (await (await mountOn(engine, table)).post([...kept, aged(12, 302, 'expired')])).status,
  ).toBe(200);
  expect(
    engine.rows(`SELECT DISTINCT partition FROM system.parts WHERE table = '${table}'`),
  ).toHaveLength(12);
  await mountOn(engine, table, { maxAgeDays: 10 });
  await expect.poll(() => everyRow(table).includes('expired')).toBe(false);
  expect(ids(engine.rows(`SELECT id FROM ${table}`)).sort()).toEqual(ids(kept).sort());
});

test('facts go after their records, when a TTL has deleted those', async () => {
  const table = newTableName();
  vi.useFakeTimers({ toFake: ['Date'], now: Date.now() - 3 * DAY_MS });
  onTestFinished(() => vi.useRealTimers());
  await (await mountOn(engine, table)).post([at(0, { session: 'old' })]);
  vi.useRealTimers();
  await (await mountOn(engine, table)).post([at(1, { session: 'new' })]);
  engine.query(
    `ALTER TABLE ${table} MODIFY TTL received + INTERVAL 2 DAY SETTINGS mutations_sync = 1`,
  );
  const api = apiOf(await mountOn(engine, table));
  await expect.poll(async () => ids(await api.rows('sessions'))).toEqual(['new']);
});

describe.each([
  ['a folder', () => ({ dir: tempFolder() })],
  ['no folder', () => ({})],
])('a constraint, with %s', (_, optionsOf) => {
  async function constrained(check) {
    const table = newTableName();
    engine.query(definitionsOf(table)[0]);
    engine.query(`ALTER TABLE ${table} ADD CONSTRAINT rule CHECK ${check}`);
    const held = () => ids(engine.rows(`SELECT id FROM ${table} FINAL ORDER BY time_ms`));
    const collector = await mountOn(engine, table, optionsOf());
    const skipped = () =>
      collector.metric('logspool_destination_skipped_records_total{destination="clickhouse"}');
    return { ...collector, table, held, skipped };
  }

  test('that one row breaks costs only that row', async () => {
    const { post, held, skipped } = await constrained("message != 'bad'");
    await post([...records(0, 5), record(5, { message: 'bad' }), ...records(6, 10)]);
    await expect.poll(skipped).toBe(1);
    await post([record(10, { message: 'bad' })]);
    await expect.poll(skipped).toBe(2);
    expect(held()).toEqual(ids([...records(0, 5), ...records(6, 10)]));
  });

  test('brings back no row that another collector has erased', async () => {
    const { post, held, table, metric } = await constrained("message != 'bad'");
    await post([record(0)]);
    await expect.poll(held).toEqual(['w:0']);
    await (await mountOn(engine, table)).erase({ session: 's1' });
    await post([record(1, { message: 'bad' })]);
    await expect.poll(() => metric('logspool_destination_up{destination="clickhouse"}')).toBe(0);
    expect(held()).toEqual([]);
  });

  test('that every row breaks costs none', async () => {
    const { post, held, skipped, metric, table } = await constrained('length(id) = 0');
    const { status } = await post(records(0, 8));
    await expect.poll(() => metric('logspool_destination_up{destination="clickhouse"}')).toBe(0);
    engine.query(`ALTER TABLE ${table} DROP CONSTRAINT rule`);
    // As a page does when its batch was not acknowledged.
    if (status !== 200) await post(records(0, 8));
    await expect.poll(held).toEqual(ids(records(0, 8)));
    expect(await skipped()).toBe(0);
  });
});

test('a login that may only insert records still takes reports and gives orders', async () => {
  const table = newTableName();
  await (await mountOn(engine, table)).post([record(0)]);
  const server = await behind((sql) => {
    if (!sql.startsWith(`INSERT INTO ${table} `))
      throw new Error('Code: 497. DB::Exception: Not enough privileges');
  });
  const { post, order, reports } = await mountOn(server, table);
  expect((await post(reportZip({}, [record(1)]), {}, '/sessions')).status).toBe(200);
  await order({ type: 'roll', session: 's1' });
  expect((await post([record(2)])).body.orders).toEqual([{ type: 'roll', session: 's1' }]);
  expect(ids(engine.rows(`SELECT id FROM ${table} ORDER BY id`))).toEqual(ids(records(0, 3)));
  for (const text of [
    'only the records of a report are kept',
    'orders stay with this collector',
    "can't be searched",
  ]) {
    expect(reports).toContainEqual(expect.stringContaining(text));
  }
});
