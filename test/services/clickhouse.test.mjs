import { expect, test } from 'vitest';
import { record, records, startCollect } from '../support/collector.mjs';
import { AWKWARD, sendThroughOutages, sortedIds, STORABLE_MESSAGE } from './outage.mjs';
import { startClickHouse } from './servers/clickhouse.mjs';

test('ClickHouse holds each record once after outages of the server and the collector', async () => {
  const server = await startClickHouse();
  const { sent } = await sendThroughOutages('clickhouse', [server.url], server);
  const rows = await server.rows('SELECT * FROM logspool_records FINAL ORDER BY time_ms');
  expect(sortedIds(rows)).toEqual(sortedIds(sent));
  expect(rows[0]).toMatchObject({
    time_ms: `${Date.parse(AWKWARD.time)}`,
    level: 'ERROR',
    message: STORABLE_MESSAGE,
    mdc: '{"user":"u-17"}',
    error: JSON.stringify(AWKWARD.error),
    received: expect.stringMatching(/^2/),
  });
});

test('two collectors with no disk, fed overlapping batches, leave each record once', async () => {
  const server = await startClickHouse();
  const start = () => startCollect(['--no-dir'], { env: { LOGSPOOL_CLICKHOUSE: server.url } });
  const collectors = [await start(), await start()];
  const batches = Array.from({ length: 20 }, (_, index) => records(index * 100, index * 100 + 200));
  const answers = await Promise.all(
    batches.map((batch, index) => collectors[index % 2].post(batch)),
  );
  expect(new Set(answers.map(({ status }) => status))).toEqual(new Set([200]));

  await server.stop();
  const refused = await collectors[0].post([record(2100)]);
  expect([refused.status, refused.headers.get('retry-after')]).toEqual([503, '5']);
  await server.start();
  expect((await collectors[0].post([record(2100)])).status).toBe(200);

  const expected = sortedIds(records(0, 2101));
  expect(sortedIds(await server.rows('SELECT id FROM logspool_records FINAL'))).toEqual(expected);
  await server.query('OPTIMIZE TABLE logspool_records FINAL');
  expect(sortedIds(await server.rows('SELECT id FROM logspool_records'))).toEqual(expected);
  expect(collectors.map(({ stdout, stderr }) => stdout + stderr).join()).not.toContain('word');
});
