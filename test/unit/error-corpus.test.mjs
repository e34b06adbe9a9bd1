// Groups the errors of real, minified apps. test/corpus/record.mjs records them.
import { readFileSync } from 'node:fs';
import { gunzipSync } from 'node:zlib';
import { expect, test } from 'vitest';
import { kindOf, occurrenceOf } from '../../src/collector/kinds/index.ts';
import { ReleaseMaps } from '../../src/reading/stacks/release-maps.ts';
import { trueCount } from '../corpus/true-count.mjs';

const { cases, maps } = JSON.parse(gunzipSync(readFileSync('test/fixtures/error-corpus.json.gz')));
const releaseMaps = new ReleaseMaps({
  list: async () => maps.map((row, n) => ({ ...row, id: `${n}`, size: 1, time: '' })),
  read: async (id) => JSON.stringify(maps[id].map),
});

const rows = [];
for (const { records, ...labels } of cases) {
  for (const record of records) {
    const kind = kindOf(record, await releaseMaps.for(record));
    rows.push({ ...labels, ...kind, signature: occurrenceOf(record).signature });
  }
}

/** The groups of rows with the same `keys` that differ in `field`. */
function mixed(keys, field) {
  const groups = new Map();
  for (const row of rows) {
    const key = keys.map((name) => row[name]).join();
    groups.set(key, [...(groups.get(key) ?? []), row]);
  }
  return [...groups.values()].filter((group) => new Set(group.map((row) => row[field])).size > 1);
}

const bugsOf = (group) => [...new Set(group.map(({ bug }) => bug))].sort();

function mistakesBy(id) {
  const byReporter = bugsOf(mixed(['bug', 'engine', 'version'], id).flat());
  const others = (keys) =>
    bugsOf(mixed(keys, id).flat()).filter((bug) => !byReporter.includes(bug));
  return {
    merged: [...new Set(mixed([id], 'bug').map((group) => bugsOf(group).join(' + ')))],
    splitByReporter: byReporter,
    splitByRelease: others(['bug', 'engine']),
    splitByEngine: others(['bug', 'version']),
  };
}

test('the corpus is as large as the manual says', () => {
  expect(bugsOf(rows)).toHaveLength(57);
  expect(new Set(rows.map(({ engine, version }) => engine + version)).size).toBe(6);
});

test('with maps', () => {
  expect(mistakesBy('id')).toEqual({
    merged: [],
    splitByReporter: [],
    splitByRelease: [],
    // All in WebKit, which leaves out the frame of a tail call, gives a wrong column for a
    // template, and words a missing list as it does a missing object.
    splitByEngine: [
      'angular: no provider',
      'angular: signal write',
      'angular: template',
      'react: not iterable',
    ],
  });
});

test('without maps', () => {
  expect(mistakesBy('idWithoutMaps')).toEqual({
    merged: [
      'react: badge + react: greeting + react: signature',
      'react: other render loop + react: render loop',
      'react: subclass declined + react: subclass refund',
      'vue: list template + vue: template',
    ],
    splitByReporter: [],
    splitByRelease: [],
    splitByEngine: [
      'angular: subscriber',
      'react: bad date',
      'react: destructuring',
      'react: not iterable',
      'vue: bad selector',
      'vue: bad url',
      'vue: empty reduce',
    ],
  });
});

test('records with one signature have one kind', () => {
  expect(mixed(['signature'], 'id')).toEqual([]);
});

test('each failure counts once, however many places logged it', () => {
  expect(cases.some(({ records }) => records.length > 1)).toBe(true);
  expect(bugsOf(cases.filter(({ records }) => trueCount(records) !== 1))).toEqual([]);
});

test("no error is noise, and none is placed outside the app's source", () => {
  const isMisplaced = ({ noise, place }) => noise || (place && !place.source.startsWith('src/'));
  expect(rows.filter(isMisplaced)).toEqual([]);
  expect(rows.find(({ bug }) => bug === 'react: greeting').place).toMatchObject({
    source: 'src/react/people.jsx',
    function: 'Greeting',
    code: 'return <b>{user.profile.firstName}</b>;',
  });
});
