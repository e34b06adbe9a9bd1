import { statfsSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { zipSync } from 'fflate';
import { expect, test } from 'vitest';
import { diskUsage } from '../../src/collector/disk-space.ts';
import { healthOf, mountCollector, record, stored } from '../support/collector.mjs';
import { ndjson } from '../support/ndjson.mjs';

const MB = 1 << 20;
const GB = 1 << 30;
const reportOf = (sequence) =>
  zipSync({ 'records.ndjson': Buffer.from(ndjson([record(sequence)])) });

function freeBytes() {
  const { bavail, bsize } = statfsSync(tmpdir());
  return bavail * bsize;
}

test.each([
  [50 * GB, 200 * GB, 'ok'],
  [9 * GB, 200 * GB, 'low'],
  [2 * GB, 20 * GB, 'low'],
  [900 * MB, 200 * GB, 'full'],
  [60 * MB, 64 * MB, 'ok'],
  [6 * MB, 64 * MB, 'full'],
])('by default, %i free bytes of %i are %s', (free, total, state) => {
  expect(diskUsage(free, total).state).toBe(state);
});

test('within the reserve senders must wait, while reading, orders and erasing go on', async () => {
  const first = await mountCollector();
  await first.post([record(1)]);
  await first.close();
  const { post, get, erase, dir } = await mountCollector({
    dir: first.dir,
    diskReserve: 2 * freeBytes(),
  });
  for (const answer of [await post([record(2)]), await post(reportOf(3), {}, '/sessions')]) {
    expect([answer.status, answer.headers.get('retry-after')]).toEqual([503, '5']);
  }
  expect(stored(dir)).toEqual([expect.objectContaining(record(1))]);
  const health = await get('/health');
  expect([health.status, (await health.json()).status]).toEqual([503, 'failing']);
  expect((await post('', {}, '/logs?orders')).status).toBe(200);
  expect(await (await get('/api/sessions')).json()).toHaveLength(1);
  expect((await erase({ session: 's1' })).failed).toEqual([]);
});

test('/health and the metrics warn well before the reserve', async () => {
  const collector = await mountCollector({ diskReserve: Math.floor(freeBytes() / 2) });
  expect((await collector.post([record(1)])).status).toBe(200);
  expect((await collector.get('/health')).status).toBe(200);
  expect(await healthOf(collector)).toMatchObject({
    status: 'warning',
    warnings: { disk: expect.stringContaining('MB are free') },
  });
  expect(await collector.metric('logspool_warning{topic="disk"}')).toBe(1);
});

test('they warn before the room for reports is used up, say when it is, and when it is free', async () => {
  const collector = await mountCollector({ maxUploadsTotal: Math.ceil(reportOf(1).length * 4.5) });
  const upload = async (number) => (await collector.post(reportOf(number), {}, '/sessions')).status;
  const warning = async () => (await healthOf(collector)).warnings?.reports;
  for (const number of [1, 2, 3]) await upload(number);
  expect(await warning()).toBeUndefined();
  expect(await upload(4)).toBe(200);
  expect(await warning()).toMatch(/^\d\d% of the room/);
  expect(await collector.metric('logspool_warning{topic="reports"}')).toBe(1);
  expect(await upload(5)).toBe(507);
  expect(await warning()).toMatch(/^reports are refused/);
  await collector.erase({ session: 's1' });
  expect(await warning()).toBeUndefined();
});
