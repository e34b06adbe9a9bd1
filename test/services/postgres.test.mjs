import { expect, test } from 'vitest';
import { postgresDestination } from '../../dist/collector/index.js';
import { patternLayout } from '../../dist/index.js';
import { mountAppender, withPattern } from '../support/collector-log4j.mjs';
import { HOSTILE, mountCollector, record, records } from '../support/collector.mjs';
import { AWKWARD, caughtUp, sendThroughOutages, sortedIds, STORABLE_MESSAGE } from './outage.mjs';
import { startPostgres } from './servers/postgres.mjs';

test('PostgreSQL holds each record once after crashes of the server and the collector', async () => {
  const server = await startPostgres();
  const { collect, sent } = await sendThroughOutages('postgres', [server.url], server);
  const rows = await server.rows('SELECT * FROM logspool_records ORDER BY time');
  expect(sortedIds(rows)).toEqual(sortedIds(sent));
  expect({ ...rows[0], time: new Date(rows[0].time).toISOString() }).toEqual({
    ...AWKWARD,
    message: STORABLE_MESSAGE,
    data: { 'key\ufffd': [1, 'é'] },
    ndc: null,
    app: null,
    browser: null,
    received: expect.any(String),
  });
  expect(await collect.stop()).toBe(0);
});

test("log4j's own statement gets parameters, and a record that the table refuses stops nothing", async () => {
  const server = await startPostgres();
  await server.psql(
    'CREATE TABLE logs (dated timestamp, number int, level varchar(5), line text, note text)',
  );
  const sql =
    "INSERT INTO logs VALUES ('%d{yyyy-MM-dd HH:mm:ss}{UTC}', %sn, '%p', '%c''s: %m', 'as it is')";
  const collector = await mountCollector({
    destinations: [postgresDestination({ url: server.url, sql })],
  });
  await collector.post([
    record(1, { message: HOSTILE, error: AWKWARD.error }),
    record(2, { level: 'TOO LONG' }),
    record(3),
  ]);
  await caughtUp(collector, 'postgres');
  const common = { dated: '2026-01-05T09:30:00', level: 'INFO', note: 'as it is' };
  expect(await server.rows('SELECT * FROM logs ORDER BY number')).toEqual([
    { ...common, number: 1, line: `shop.cart's: ${HOSTILE}` },
    { ...common, number: 3, line: "shop.cart's: record 3" },
  ]);
  expect(collector.reports).toEqual([expect.stringMatching(/skipped record w:2.*too long/)]);
});

test('rows expire by their own time, or by their arrival if the clock was wrong', async () => {
  const server = await startPostgres();
  const postgres = postgresDestination({ url: server.url });
  const { post } = await mountCollector({ dir: undefined, destinations: [postgres] });
  const inDays = (days) => Date.now() + days * 86_400_000;
  await post([-10, -1000, 1000].map((days, n) => record(n, { time: new Date(inDays(days)) })));
  const left = async () => sortedIds(await server.rows('SELECT id FROM logspool_records'));
  await postgres.expire(inDays(-5));
  expect(await left()).toEqual(['w:1', 'w:2']);
  await postgres.expire(inDays(1));
  expect(await left()).toEqual([]);
});

test("erasing a user takes their visits under any usual key, and leaves the next user's rows", async () => {
  const server = await startPostgres();
  const destinations = [postgresDestination({ url: server.url })];
  const collector = await mountCollector({ dir: undefined, destinations });
  await collector.post([
    record(1),
    record(2, { mdc: { userId: 7, email: 'ann@shop.test' } }),
    record(3, { mdc: { userId: 7 } }),
    record(4, { mdc: { userId: 8 } }),
    record(5, { session: 's2', mdc: { invited: 'ann@shop.test' } }),
  ]);
  const { removed } = await collector.erase({ user: 'ann@shop.test' });
  expect(removed).toContainEqual({ place: 'postgres', count: 3, unit: 'records' });
  expect(sortedIds(await server.rows('SELECT id FROM logspool_records'))).toEqual(['w:4', 'w:5']);
});

test('two collectors with no disk share a table, with a threshold and a layout', async () => {
  const server = await startPostgres();
  const options = {
    url: server.url,
    table: 'public.shared',
    threshold: 'info',
    layout: patternLayout('%p %m%n'),
  };
  const mount = () =>
    mountCollector({ dir: undefined, destinations: [postgresDestination(options)] });
  const [one, other] = [await mount(), await mount()];
  await one.post([record(0), record(900, { level: 'DEBUG' })]);
  const answers = await Promise.all([
    one.post(records(0, 500)),
    other.post(records(200, 700).reverse()),
  ]);
  expect(answers.map(({ status }) => status)).toEqual([200, 200]);
  expect(await server.rows('SELECT message FROM shared ORDER BY time')).toEqual(
    records(0, 700).map(({ message }) => ({ message: `INFO ${message}` })),
  );
});

test("a JDBCAppender writes by its Sql, by its layout's pattern, or to a table of ours", async () => {
  const server = await startPostgres();
  await server.psql('CREATE TABLE logs (way text, line text)');
  const { host, username } = new URL(server.url);
  const login = {
    URL: `jdbc:postgresql://${host}/postgres`,
    Driver: 'org.postgresql.Driver',
    User: username,
  };
  for (const options of [
    { Sql: "INSERT INTO logs VALUES ('sql', '%m')" },
    withPattern("INSERT INTO logs VALUES ('layout', '%m')"),
    { Table: 'named', ...withPattern('%p %c') },
    {},
  ]) {
    const { post } = await mountAppender('jdbc.JDBCAppender', { ...login, ...options });
    expect((await post([record(1, { message: HOSTILE })])).status).toBe(200);
  }
  expect(await server.rows('SELECT * FROM logs ORDER BY way')).toEqual([
    { way: 'layout', line: HOSTILE },
    { way: 'sql', line: HOSTILE },
  ]);
  expect(await server.rows('SELECT message FROM named')).toEqual([{ message: 'INFO shop.cart' }]);
  expect(await server.rows('SELECT message FROM logspool_records')).toEqual([{ message: HOSTILE }]);
});
