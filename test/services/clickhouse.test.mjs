import { expect, test } from 'vitest';
import { selfSignedCertificate, trusting } from '../support/certificate.mjs';
import { record, records, startCollect, tempFolder } from '../support/collector.mjs';
import { AWKWARD, caughtUp, sendThroughOutages, sortedIds, STORABLE_MESSAGE } from './outage.mjs';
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

test('over TLS, records wait for a trusted certificate and the right password', async () => {
  const certificate = selfSignedCertificate();
  const server = await startClickHouse({ certificate });
  const dir = tempFolder();
  const start = (url, options) => startCollect(['--dir', dir, '--clickhouse', url], options);
  const faults = [
    [server.url, undefined, /self.signed certificate/],
    [server.url.replace('word', 'wrong'), trusting(certificate), /password/i],
  ];
  for (const [index, [url, options, reason]] of faults.entries()) {
    const collect = await start(url, options);
    expect((await collect.post([record(index)])).status).toBe(200);
    await expect.poll(() => collect.stderr).toMatch(reason);
    await collect.stop();
  }
  await caughtUp(await start(server.url, trusting(certificate)), 'clickhouse');
  expect(sortedIds(await server.rows('SELECT id FROM logspool_records'))).toEqual(['w:0', 'w:1']);
});
