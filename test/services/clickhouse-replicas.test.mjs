import { expect, test } from 'vitest';
import { freePort, ids } from '../support/collector.mjs';
import { apiOf, at, reportZip, SHOP } from '../support/search-suite.mjs';
import { MANUAL_SQL, mountOn } from './clickhouse-suite.mjs';
import { startClickHouse } from './servers/clickhouse.mjs';
import { startZooKeeper } from './servers/zookeeper.mjs';

const [, , createRecords, createShelf] = MANUAL_SQL;

/** One of the manual's tables, changed as it says for replicas and for Debian's version. */
function replicated(statement, table) {
  const place = `'/clickhouse/tables/{shard}/${table}', '{replica}'`;
  return statement
    .replace(/logspool_records\w*/, table)
    .replace(/ReplacingMergeTree(\((\w+)\))?/, (_, __, version) => {
      return `ReplicatedReplacingMergeTree(${version ? `${place}, ${version}` : place})`;
    })
    .replace(/,\s*INDEX.*|TTL.*/g, '');
}

async function startReplica(keeperPort, number) {
  const replica = await startClickHouse({
    config: `
      <zookeeper><node><host>127.0.0.1</host><port>${keeperPort}</port></node></zookeeper>
      <macros><shard>1</shard><replica>${number}</replica></macros>
      <interserver_http_host>127.0.0.1</interserver_http_host>
      <interserver_http_port>${await freePort()}</interserver_http_port>`,
  });
  await replica.query(replicated(createRecords, 'logspool_records'));
  for (const name of ['uploads', 'maps', 'orders']) {
    await replica.query(replicated(createShelf, `logspool_records_${name}`));
  }
  return replica;
}

test("on the manual's replicas, each collector answers for the other", async () => {
  const keeperPort = await startZooKeeper();
  const [first, second] = [await startReplica(keeperPort, 1), await startReplica(keeperPort, 2)];
  const [one, other] = [await mountOn(first), await mountOn(second)];
  const api = apiOf(other);

  expect((await one.post(SHOP)).status).toBe(200);
  await one.post(reportZip({ session: { id: 'b1' }, note: 'help' }), {}, '/sessions');
  await one.order({ type: 'pull', mdc: { user: 'cy' } });
  await expect.poll(async () => ids(await api.rows('records', { limit: 100 }))).toEqual(ids(SHOP));
  await expect.poll(() => api.rows('uploads')).toMatchObject([{ note: 'help' }]);
  await expect
    .poll(() => api.ask({ session: 's', mdc: { user: 'cy' } }))
    .toMatchObject([{ type: 'pull' }]);

  expect((await one.erase({ session: 'b1' })).failed).toEqual([]);
  await expect.poll(async () => ids(await api.rows('sessions'))).toEqual(['plain', 'a2', 'a1']);
  await expect.poll(() => api.rows('uploads')).toEqual([]);

  const careful = await mountOn({ url: `${first.url}?insert_quorum=2` });
  const isTaken = async () => (await careful.post([at(11)])).status === 200;
  await second.stop();
  expect(await isTaken()).toBe(false);
  await second.start();
  await expect.poll(isTaken).toBe(true);
  expect(ids(await api.rows('records', { from: at(11).time }))).toEqual(['w:11']);
});
