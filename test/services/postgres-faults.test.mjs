import { writeFileSync } from 'node:fs';
import pg from 'pg';
import { expect, onTestFinished, test } from 'vitest';
import { postgresDestination } from '../../dist/collector/index.js';
import { selfSignedCertificate, trusting } from '../support/certificate.mjs';
import {
  healthOf,
  ids,
  mountCollector,
  record,
  records,
  skippedBy,
  startCollect,
  tempFolder,
} from '../support/collector.mjs';
import { caughtUp } from './outage.mjs';
import { startPostgres } from './servers/postgres.mjs';

/** As logspool 0.1 made them. */
const FIRST_COLUMNS = `id text, time timestamptz NOT NULL, level text NOT NULL, logger text NOT NULL,
  message text NOT NULL, session text NOT NULL, ndc text, mdc jsonb, data jsonb, error jsonb`;
const FIREFOX = 'Mozilla/5.0 (Windows NT 10.0; rv:140.0) Gecko/20100101 Firefox/140.0';
const APP = { name: 'shop', version: '1.2.0' };

const mount = (options, collectorOptions) =>
  mountCollector({ destinations: [postgresDestination(options)], ...collectorOptions });
const reasonOf = async (collector) => (await healthOf(collector)).reasons?.postgres;
const idsIn = async (server, table) =>
  ids(await server.rows(`SELECT id FROM ${table} ORDER BY time`));

/** Each breaks the table `t`, and mends it. */
const FAULTS = [
  [
    /check constraint/,
    'ALTER TABLE t ADD CONSTRAINT no CHECK (false) NOT VALID',
    'ALTER TABLE t DROP CONSTRAINT no',
  ],
  [
    /not-null/,
    'ALTER TABLE t ADD shop int NOT NULL DEFAULT 1; ALTER TABLE t ALTER shop DROP DEFAULT',
    'ALTER TABLE t DROP shop',
  ],
  [
    /closed today/,
    `CREATE OR REPLACE FUNCTION no() RETURNS trigger LANGUAGE plpgsql AS $$BEGIN RAISE 'closed today'; END$$;
     CREATE TRIGGER no AFTER INSERT ON t FOR EACH ROW EXECUTE FUNCTION no()`,
    'DROP TRIGGER no ON t',
  ],
];

test('a broken table costs no record, with files or without, and a bad record costs only itself', async () => {
  const server = await startPostgres();
  for (const dir of [tempFolder(), undefined]) {
    await server.psql('DROP TABLE IF EXISTS t');
    const collector = await mount({ url: server.url, table: 't' }, { dir });
    const sent = records(0, 5);
    await collector.post(sent);
    await caughtUp(collector, 'postgres');
    for (const [reason, breakIt, mendIt] of FAULTS) {
      await server.psql(breakIt);
      sent.push(...records(sent.length, sent.length + 20));
      expect((await collector.post(sent)).status).toBe(dir ? 200 : 503);
      await expect.poll(() => reasonOf(collector)).toMatch(reason);
      await server.psql(mendIt);
      await expect.poll(async () => (await collector.post(sent)).status).toBe(200);
      await expect.poll(() => idsIn(server, 't')).toEqual(ids(sent));
    }
    expect(await skippedBy(collector, 'postgres')).toBe(0);

    await server.psql("ALTER TABLE t ADD CHECK (message <> 'bad')");
    expect((await collector.post([record(900, { message: 'bad' })])).status).toBe(200);
    await expect.poll(() => skippedBy(collector, 'postgres')).toBe(1);
    await expect
      .poll(() => healthOf(collector))
      .toEqual({ status: 'ok', destinations: { postgres: 'up' } });
    expect(await idsIn(server, 't')).toEqual(ids(sent));
    await collector.close();
  }
});

test("records wait for this month's partition while last month's arrive", async () => {
  const server = await startPostgres();
  await server.psql(`CREATE TABLE t (${FIRST_COLUMNS}) PARTITION BY RANGE (time);
    CREATE TABLE december PARTITION OF t FOR VALUES FROM ('2025-12-01') TO ('2026-01-01')`);
  const collector = await mount({ url: server.url, table: 't' });
  const late = records(100, 110, { time: '2025-12-31T12:00:00.000Z' });
  const wrongClock = record(200, { time: '1970-01-01T00:00:00.000Z' });
  await collector.post([...records(0, 20), wrongClock, ...late]);
  await expect.poll(() => reasonOf(collector)).toMatch(/no partition/);
  expect(await idsIn(server, 't')).toHaveLength(10);
  await server.psql(
    "CREATE TABLE january PARTITION OF t FOR VALUES FROM ('2026-01-01') TO ('2026-02-01')",
  );
  await caughtUp(collector, 'postgres');
  expect(await idsIn(server, 'january')).toEqual(ids(records(0, 20)));
  expect(await skippedBy(collector, 'postgres')).toBe(1);
});

test.each([
  [
    'a check',
    (end) =>
      `ALTER TABLE t DROP CONSTRAINT IF EXISTS month, ADD CONSTRAINT month CHECK (time < '${end}')`,
  ],
  [
    'a trigger',
    (end) => `CREATE OR REPLACE FUNCTION route() RETURNS trigger LANGUAGE plpgsql AS $$BEGIN
      IF NEW.time >= '${end}' THEN RAISE 'no table for this month'; END IF; RETURN NEW; END$$;
      CREATE OR REPLACE TRIGGER route BEFORE INSERT ON t FOR EACH ROW EXECUTE FUNCTION route()`,
  ],
])('records wait while %s ends the table at last month', async (_, endTableAt) => {
  const server = await startPostgres();
  await server.psql(`CREATE TABLE t (${FIRST_COLUMNS}); ${endTableAt('2026-01-01')}`);
  const collector = await mount({ url: server.url, table: 't' });
  await collector.post([...records(0, 5), record(100, { time: '2025-12-31T12:00:00.000Z' })]);
  await expect.poll(() => reasonOf(collector)).toMatch(/month/);
  await server.psql(endTableAt('2026-02-01'));
  await caughtUp(collector, 'postgres');
  expect(await idsIn(server, 't')).toEqual(['w:100', ...ids(records(0, 5))]);
});

test("one record that causes what looks like the server's fault holds up no other", async () => {
  const server = await startPostgres();
  await server.psql(`CREATE TABLE t (${FIRST_COLUMNS});
    CREATE FUNCTION fussy() RETURNS trigger LANGUAGE plpgsql AS $$BEGIN
      IF NEW.message = 'raise' THEN RAISE out_of_memory; END IF;
      IF NEW.message = 'stumble' THEN PERFORM FROM nowhere; END IF; RETURN NEW; END$$;
    CREATE TRIGGER fussy BEFORE INSERT ON t FOR EACH ROW EXECUTE FUNCTION fussy()`);
  const collector = await mount({ url: server.url, table: 't' });
  const odd = [record(100, { message: 'raise' }), record(101, { message: 'stumble' })];
  await collector.post([...odd, ...records(0, 50)]);
  await expect.poll(() => idsIn(server, 't')).toEqual(ids(records(0, 50)));
  await expect.poll(() => reasonOf(collector)).toMatch(/"nowhere" does not exist/);
  await server.psql('CREATE TABLE nowhere ()');
  await caughtUp(collector, 'postgres');
  expect(await idsIn(server, 't')).toEqual([...ids(records(0, 50)), 'w:101']);
  expect(await skippedBy(collector, 'postgres')).toBe(1);
});

test('a wrong setting in the URL, a lock and the wraparound stop make records wait', async () => {
  const server = await startPostgres();
  const dir = tempFolder();
  const wrong = await mount({ url: `${server.url}?options=-c%20work_mem%3Dlots` }, { dir });
  await wrong.post(records(0, 5));
  await expect.poll(() => reasonOf(wrong)).toMatch(/work_mem/);
  await wrong.close();
  const collector = await mount({ url: server.url }, { dir });
  await caughtUp(collector, 'postgres');

  const holder = new pg.Client(server.url).on('error', () => {});
  onTestFinished(() => holder.end());
  await holder.connect();
  await holder.query('BEGIN; LOCK logspool_records');
  await collector.post(records(5, 10));
  await expect.poll(() => reasonOf(collector)).toMatch(/lock timeout/);
  await expect
    .poll(() => server.rows("SELECT pid FROM pg_stat_activity WHERE wait_event_type = 'Lock'"), {
      interval: 20,
    })
    .toEqual([]);
  await holder.query('COMMIT');
  await caughtUp(collector, 'postgres');
  expect(await idsIn(server, 'logspool_records')).toEqual(ids(records(0, 10)));

  // The server refuses new transaction ids three million before they would wrap around.
  // A forgotten replication slot keeps it from curing that by itself.
  await server.psql("SELECT pg_create_logical_replication_slot('forgotten', 'pgoutput')");
  await server.tool('pg_ctl', 'stop', '-m', 'fast', '-D');
  await server.stop();
  await server.tool('pg_resetwal', '-x', '2146435072');
  writeFileSync(`${server.data}/pg_xact/07FF`, Buffer.alloc(262_144));
  await server.start();
  await collector.post(records(10, 15));
  await expect.poll(() => reasonOf(collector)).toMatch(/wraparound/);
  expect(await skippedBy(collector, 'postgres')).toBe(0);
});

test("'%d' fits a time column in any zone, and stays log4j's in a text column", async () => {
  const server = await startPostgres();
  await server.psql(
    `CREATE DOMAIN moment AS timestamp;
     CREATE TABLE logs (plain timestamp, zoned timestamptz, typed timestamp, line text, release text, own moment)`,
  );
  const sql =
    "INSERT INTO logs VALUES ('%d', '%d', TIMESTAMP '%d{ISO8601}', '%d', '%app{version}', '%d')";
  const flags = ['--no-dir', '--postgres', server.url, '--postgres-sql', sql];
  const collect = await startCollect(flags, { env: { ...process.env, TZ: 'Asia/Tokyo' } });
  expect((await collect.post([record(125, { app: APP })])).status).toBe(200);
  const [row] = await server.rows('SELECT * FROM logs');
  expect({ ...row, zoned: new Date(row.zoned).toISOString() }).toEqual({
    plain: '2026-01-05T18:30:00.125',
    zoned: '2026-01-05T09:30:00.125Z',
    typed: '2026-01-05T18:30:00.125',
    line: '2026-01-05 18:30:00,125',
    release: '1.2.0',
    own: '2026-01-05T18:30:00.125',
  });
});

test('over TLS with a login, a table from 0.1 gets the release, or works without if it may not be altered', async () => {
  const certificate = selfSignedCertificate();
  const server = await startPostgres({ certificate });
  const password = 'pässwörd @:/%';
  await server.psql(`CREATE USER ann PASSWORD '${password}';
    CREATE TABLE hers (${FIRST_COLUMNS}); ALTER TABLE hers OWNER TO ann;
    CREATE TABLE lent (${FIRST_COLUMNS}); GRANT INSERT ON lent TO ann`);
  const url = `postgres://ann:${encodeURIComponent(password)}@localhost:${server.port}/postgres?sslmode=verify-full`;
  const send = async (table, options) => {
    const collect = await startCollect(
      ['--no-dir', '--postgres', url, '--postgres-table', table],
      options,
    );
    const { status } = await collect.post([record(1, { app: APP })], { 'user-agent': FIREFOX });
    return [status, await reasonOf(collect)];
  };
  expect(await send('hers')).toEqual([503, expect.stringMatching(/self-signed/)]);
  expect(await send('hers', trusting(certificate))).toEqual([200, undefined]);
  expect(await server.rows('SELECT app, browser FROM hers')).toEqual([
    { app: APP, browser: 'Firefox 140 on Windows' },
  ]);
  expect(await send('lent', trusting(certificate))).toEqual([
    200,
    expect.stringMatching(/ALTER TABLE lent/),
  ]);
  expect(await idsIn(server, 'lent')).toEqual(['w:1']);
});

test('erasing deletes just the rows that are meant', async () => {
  const server = await startPostgres();
  const postgres = postgresDestination({ url: server.url });
  const { post } = await mountCollector({ dir: undefined, destinations: [postgres] });
  expect(await postgres.erase({ session: 's1' })).toEqual({ count: 0 });
  const users = [17, '17', '170', "' OR true --", undefined, undefined];
  await post(users.map((user, index) => record(index, { mdc: { user }, session: `s${index}` })));
  expect(await postgres.erase({ mdc: { user: '17' } })).toEqual({ count: 2 });
  expect(await postgres.erase({ mdc: { user: "' OR true --" } })).toEqual({ count: 1 });
  expect(await postgres.erase({ session: 's4', mdc: { user: '170' } })).toEqual({ count: 0 });
  expect(await postgres.erase({ session: 's4' })).toEqual({ count: 1 });
  expect(await idsIn(server, 'logspool_records')).toEqual(['w:2', 'w:5']);
});
