import { cpSync, readdirSync, readFileSync } from 'node:fs';
import { join } from 'node:path';
import { expect, onTestFinished, test, vi } from 'vitest';
import { mountCollector, stored, tempFolder } from '../support/collector.mjs';
import { apiOf } from '../support/search-suite.mjs';
import { expectSecondRelease, FIXTURES, SECOND_RELEASE } from '../support/stored-collector.mjs';

function copyOf(release) {
  const dir = tempFolder();
  cpSync(new URL(`${release}/collector`, FIXTURES), dir, { recursive: true });
  return dir;
}

test('a folder of the first release is searched whole', async () => {
  const dir = copyOf('0.1.0');
  const api = apiOf(await mountCollector({ dir }));
  const held = stored(dir);
  const sessions = await api.rows('sessions');
  const total = (key) => sessions.reduce((sum, row) => sum + row[key], 0);
  expect(total('count')).toBe(held.length);
  expect(total('errors')).toBe(held.filter(({ level }) => /ERROR|FATAL/.test(level)).length);
  expect(await api.rows('errors')).not.toEqual([]);
  expect(await api.rows('uploads')).toMatchObject([{ session: expect.any(String) }]);
});

test('a folder of the second release opens with its maps, orders, reports and erased ids', async () => {
  // Its orders have lapsed since.
  vi.useFakeTimers({ toFake: ['Date'], now: SECOND_RELEASE.now });
  onTestFinished(() => vi.useRealTimers());
  const dir = copyOf('0.2.0');
  const collector = await mountCollector({ dir });
  await expectSecondRelease(collector);
  expect(
    (await collector.post([...SECOND_RELEASE.erased, ...SECOND_RELEASE.kept])).body.accepted,
  ).toBe(0);

  await collector.erase({ session: 'plain' });
  const texts = ['browsers', '.logspool/search'].flatMap((folder) =>
    readdirSync(join(dir, folder), { withFileTypes: true })
      .filter((entry) => entry.isFile())
      .map(({ name }) => readFileSync(join(dir, folder, name), 'latin1')),
  );
  expect(texts.join()).not.toContain('plain');
});

test('an erasure that the third release left unfinished still knows its visits', async () => {
  const dir = copyOf('0.2.0');
  const name = 'unfinished-erasures.json';
  cpSync(new URL(`0.3.0/${name}`, FIXTURES), join(dir, '.logspool', name));
  const erase = vi.fn(async () => ({ count: 0 }));
  const destinations = [{ name: 'db', write: async () => {}, erase }];
  await (await mountCollector({ dir, destinations })).erase({ user: 'ann' });
  expect([...erase.mock.lastCall[0].visits.keys()]).toContain('k3v9x2p1q8zt');
});
