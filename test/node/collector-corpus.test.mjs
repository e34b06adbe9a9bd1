// The corpus through a real collector: what its list says, before the maps arrive and after.
import { readFileSync } from 'node:fs';
import { gunzipSync } from 'node:zlib';
import { expect, test } from 'vitest';
import { mountCollector, TOKEN } from '../support/collector.mjs';

const { cases, maps } = JSON.parse(gunzipSync(readFileSync('test/fixtures/error-corpus.json.gz')));

test('late maps give each bug its own row, count and line', async () => {
  const collector = await mountCollector();
  const inChromium = cases.filter(({ engine }) => engine === 'Chromium');
  await collector.post(
    inChromium.flatMap(({ records }, n) => records.map((it) => ({ ...it, session: `s${n}` }))),
  );
  const list = async () => (await collector.get('/api/errors')).json();
  const totalOf = (kinds) => kinds.reduce((sum, { count }) => sum + count, 0);
  const firstNames = async () =>
    (await list())
      .filter(({ message }) => message.includes('firstName'))
      .map(({ place, versions }) => `${place?.function} ${versions}`)
      .sort();
  expect(await firstNames()).toEqual(['undefined 1,2']);

  for (const { app, version, path, map } of maps) {
    const query = new URLSearchParams({ app, version, path });
    const headers = { authorization: `Bearer ${TOKEN}` };
    const { status } = await collector.post(JSON.stringify(map), headers, `/api/maps?${query}`);
    expect(status).toBe(200);
  }
  const bugs = new Set(cases.map(({ bug }) => bug));
  await expect.poll(async () => (await list()).length).toBe(bugs.size);
  expect(await firstNames()).toEqual(['Badge 2', 'Greeting 1', 'Signature 1,2']);
  expect(totalOf(await list())).toBe(inChromium.length);
});
