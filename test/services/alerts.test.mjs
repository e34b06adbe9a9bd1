import { afterAll, beforeAll, expect, test } from 'vitest';
import { clickHouseDestination } from '../../dist/collector/index.js';
import { alertsSuite, decide, failed, settled, startWebhook } from '../support/alerts-suite.mjs';
import { startCollect, TOKEN } from '../support/collector.mjs';
import { newTableName } from './clickhouse-suite.mjs';
import { startChdb } from './servers/chdb.mjs';

let server;

beforeAll(async () => {
  server = await startChdb();
});

afterAll(() => server?.stop());

function storage() {
  const table = newTableName();
  return {
    options: () => ({
      dir: undefined,
      destinations: [clickHouseDestination({ url: server.url, table })],
    }),
    flags: ['--no-dir', '--clickhouse', server.url, '--clickhouse-table', table],
  };
}

alertsSuite(storage);

test('two collectors alert once, within 15 seconds, and either goes on alone', async () => {
  const [{ flags }, webhook] = [storage(), await startWebhook()];
  const start = () =>
    startCollect([...flags, '--read-token', TOKEN, '--alert-webhook', webhook.url]);
  const both = await Promise.all([start(), start()]);
  const arrives = (count) =>
    expect.poll(() => webhook.messages, { timeout: 15_000 }).toHaveLength(count);

  await Promise.all(both.map(({ post }) => post([failed('cart')])));
  await arrives(1);
  await decide(both[0], 'cart failed', 'resolved');
  await Promise.all(both.map(({ post }) => post([failed('cart', { version: '1.1.0' })])));
  await arrives(2);
  await both[1].post([failed('search')]);
  await both[1].stop('SIGKILL');
  await arrives(3);
  expect((await settled(both[0], webhook)).map(({ type }) => type)).toEqual([
    'new',
    'regressed',
    'new',
  ]);
});
