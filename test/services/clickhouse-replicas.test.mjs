// Debian's ClickHouse is too old to be searched, but it is a real server that replicates.
import { expect, test } from 'vitest';
import { MDC_INDEX, recordsTable } from '../../dist/collector/clickhouse/schema.js';
import { freePort, ids } from '../support/collector.mjs';
import { at, SHOP } from '../support/search-suite.mjs';
import { mountOn } from './clickhouse-suite.mjs';
import { startClickHouse } from './servers/clickhouse.mjs';
import { startZooKeeper } from './servers/zookeeper.mjs';

const REPLICATED = recordsTable('logspool_records')
  .replace(MDC_INDEX, '')
  .replace(
    'ReplacingMergeTree',
    "ReplicatedReplacingMergeTree('/clickhouse/tables/{shard}/records', '{replica}')",
  );

async function startReplica(keeperPort, number) {
  const replica = await startClickHouse({
    config: `
      <zookeeper><node><host>127.0.0.1</host><port>${keeperPort}</port></node></zookeeper>
      <macros><shard>1</shard><replica>${number}</replica></macros>
      <interserver_http_host>127.0.0.1</interserver_http_host>
      <interserver_http_port>${await freePort()}</interserver_http_port>`,
  });
  await replica.query(REPLICATED);
  return replica;
}

test('records reach both replicas, and under a quorum they wait for both', async () => {
  const keeperPort = await startZooKeeper();
  const [first, second] = [await startReplica(keeperPort, 1), await startReplica(keeperPort, 2)];
  const held = async () =>
    ids(await second.rows('SELECT id FROM logspool_records FINAL ORDER BY time_ms'));
  const collector = await mountOn(first);
  expect((await collector.post(SHOP)).status).toBe(200);
  await expect.poll(held).toEqual(ids(SHOP));
  const refused = await collector.get('/api/sessions');
  expect([refused.status, (await refused.json()).error]).toEqual([
    503,
    expect.stringContaining('needs ClickHouse 24.8 or later'),
  ]);

  const careful = await mountOn({ url: `${first.url}?insert_quorum=2` });
  const isTaken = async () => (await careful.post([at(11)])).status === 200;
  await second.stop();
  expect(await isTaken()).toBe(false);
  await second.start();
  await expect.poll(isTaken).toBe(true);
  expect(await held()).toContain('w:11');
});
