// What release 0.2 stored, in a folder or in ClickHouse, must give the same answers today.
import { readFileSync } from 'node:fs';
import { expect } from 'vitest';
import { ids } from './collector.mjs';
import { apiOf } from './search-suite.mjs';

export const FIXTURES = new URL('../fixtures/formats/', import.meta.url);
export const readFixture = (path) => JSON.parse(readFileSync(new URL(path, FIXTURES), 'utf8'));

/** What was sent to it, and when. */
export const SECOND_RELEASE = readFixture('0.2.0/collector-expected.json');

export async function expectSecondRelease(collector) {
  const { kept, map } = SECOND_RELEASE;
  const api = apiOf(collector);
  const browser = 'Firefox 140 on Windows';
  expect(await api.rows('records', { limit: 100 })).toMatchObject(kept);
  expect(await api.rows('sessions')).toMatchObject([
    { id: 'plain', count: 1, browser },
    { id: 'b1', count: 3, user: '17', browser },
    { id: 'a1', count: 4, user: 'ann', browser },
  ]);
  expect(ids(await api.rows('records', { user: 'ann' }))).toEqual(ids(kept.slice(0, 4)));
  expect(await api.rows('errors')).toMatchObject([
    { count: 30, users: 1, place: { source: expect.stringContaining('src/pay.ts') } },
    { type: 'crash', count: 1 },
  ]);
  expect(await api.rows('releases')).toMatchObject([
    { version: '1.1.0', crashSessions: 1, vitals: { LCP: { p75: 1200, count: 1 } } },
    { version: '1.0.0', errorSessions: 1 },
  ]);
  const [report] = await api.rows('uploads');
  expect(report).toMatchObject({ note: 'Paying failed', reference: '7KQ4-M2XP' });
  expect(
    (await (await collector.get(`/api/uploads?id=${report.id}`)).arrayBuffer()).byteLength,
  ).toBe(report.size);
  const [{ id }] = await api.rows('maps');
  expect(await (await collector.get(`/api/maps?id=${id}`)).text()).toBe(map);
  expect((await api.rows('orders')).map(({ type }) => type).sort()).toEqual(['level', 'pull']);
}
