import fc from 'fast-check';
import { expect, test } from 'vitest';
import { browserName } from '../../src/reading/browser-name.ts';
import { ContentScan } from '../../src/reading/view/content-scan.ts';
import { findAgain } from '../../src/reading/view/find-again.ts';
import { LogView } from '../../src/reading/view/log-view.ts';
import { EVERYTHING } from '../../src/reading/view/view-query.ts';
import { recordOf, RecordTable } from '../../src/reading/view/record-table.ts';
import { searchText } from '../../src/reading/query/search-text.ts';
import { scopeOf } from '../../src/reading/view/scope.ts';
import { parseFrame } from '../../src/reading/stacks/stack-frames.ts';
import { positionOf, Timeline } from '../../src/reading/view/timeline.ts';
import { record, START } from '../support/shop-session.mjs';

const add = (table, each) => table.addRecord(each, JSON.stringify(each));

test("shows each record once and keeps each writer's order, however clocks jump and records arrive", () => {
  const calls = fc.array(fc.tuple(fc.constantFrom('a', 'b', 'c'), fc.nat(6)), {
    minLength: 1,
    maxLength: 14,
  });
  const arrivals = fc.array(fc.tuple(fc.nat(), fc.boolean()), { maxLength: 40, size: 'max' });
  fc.assert(
    fc.property(calls, arrivals, (logged, arrived) => {
      const all = logged.map(([writer, second], n) => record(second, { id: `${writer}:${n}` }));
      const table = new RecordTable();
      const timeline = new Timeline(table);
      for (const [pick, isDrawn] of arrived) {
        add(table, all[pick % all.length]);
        if (isDrawn) timeline.update();
      }
      const { rows } = scopeOf(table, timeline.update(), EVERYTHING);
      const shown = rows.map(recordOf);
      const sent = all.filter((_, n) => arrived.some(([pick]) => pick % all.length === n));
      for (const writer of 'abc') {
        const isOwn = ({ id }) => id[0] === writer;
        expect(shown.filter(isOwn)).toEqual(sent.filter(isOwn));
      }
      expect(rows.map((row) => positionOf(rows, row))).toEqual([...rows.keys()]);
    }),
    { seed: 5, numRuns: 2000 },
  );
});

test('finds a record again after its time has moved, or else the nearest in time', () => {
  const rowsOf = (...pairs) => {
    const table = new RecordTable();
    for (const [second, message] of pairs) add(table, record(second, { id: '', message }));
    return table.rows;
  };
  const [old] = rowsOf([10, 'paid "twice"']);
  expect(findAgain(rowsOf([10, 'other'], [3610, 'paid "twice"']), old).index).toBe(1);
  expect(findAgain(rowsOf([1, 'a'], [9, 'b'], [20, 'c']), old).index).toBe(1);
});

test('keeps what a source has read before it fails', async () => {
  const read = async ({ table }) => {
    add(table, record(1));
    throw new Error('The rest is gone.');
  };
  const view = new LogView({ source: { read }, query: EVERYTHING, settings: {} }, { changed() {} });
  await expect.poll(() => view.state.warnings).toEqual(['The rest is gone.']);
  expect([view.failure, view.hits.rows.length]).toEqual([undefined, 1]);
});

test('merges writers by time', () => {
  const table = new RecordTable();
  for (const [id, second] of [
    ['a:1', 1],
    ['a:2', 4],
    ['b:1', 2],
    ['', 3],
    ['', 3],
  ])
    add(table, record(second, { id }));
  const { rows } = scopeOf(table, new Timeline(table).update(), EVERYTHING);
  expect(rows.map(({ time }) => (time - START) / 1000)).toEqual([1, 2, 3, 3, 4]);
});

test('the shortcuts of a text search change no verdict', () => {
  const letters = [...'aAé="\\/ :,1'];
  const text = fc.string({ unit: fc.constantFrom(...letters, '\n', '\t'), maxLength: 6 });
  const records = fc.record({
    message: text,
    data: fc.dictionary(text, fc.oneof(text, fc.nat(11), fc.array(text)), { maxKeys: 2 }),
  });
  const needles = fc.string({ unit: fc.constantFrom(...letters), minLength: 1, maxLength: 3 });
  fc.assert(
    fc.property(records, needles, fc.boolean(), (fields, needle, isAscii) => {
      const each = record(1, fields);
      const line = JSON.stringify(each);
      const table = new RecordTable();
      table.addRecord(
        each,
        isAscii ? line.replaceAll('é', '\\u00e9').replaceAll('/', '\\/') : line,
      );
      const scan = new ContentScan(table, { text: needle, isRegex: false, mdc: [] });
      scan.advance(Infinity);
      expect(scan.verdicts).toEqual([
        searchText(each).toLowerCase().includes(needle.toLowerCase()),
      ]);
    }),
    { seed: 5, numRuns: 4000 },
  );
});

test.each([
  ['    at pay (https://a.test/app.js?v=1:2:30)', 'pay', 'https://a.test/app.js?v=1'],
  [
    '    at async Cart.pay (https://a.test/(shop)/app.js:2:30)',
    'async Cart.pay',
    'https://a.test/(shop)/app.js',
  ],
  ['\tat https://a.test:8080/@scope/app.js:2:30', '', 'https://a.test:8080/@scope/app.js'],
  ['pay/<@https://a.test/@scope/app.js:2:30', 'pay/<', 'https://a.test/@scope/app.js'],
  ['global code@https://a.test/app.js:2:30', 'global code', 'https://a.test/app.js'],
  ['\tat pay@https://a.test/app.js:2:30', 'pay', 'https://a.test/app.js'],
])('reads the frame %s', (line, name, url) => {
  expect(parseFrame(line)).toEqual({ name, url, line: 2, column: 30 });
});

test.each([
  [
    '(Windows NT 10.0) AppleWebKit/537.36 Chrome/140.0.0.0 Safari/537.36 Edg/141.0',
    'Edge 141 on Windows',
  ],
  [
    '(iPhone; CPU iPhone OS 18_0 like Mac OS X) Version/18.0 Mobile/15E148 Safari/604.1',
    'Safari 18.0 on iOS',
  ],
  ['(Linux; Android 10; K) Chrome/140.0.0.0 Mobile Safari/537.36', 'Chrome 140 on Android'],
  ['curl/8', ''],
])('names the browser of %s', (userAgent, name) => {
  expect(browserName(userAgent)).toBe(name);
});
