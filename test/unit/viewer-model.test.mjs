import fc from 'fast-check';
import { expect, test } from 'vitest';
import { searchText } from '../../src/reading/query/search-text.ts';
import { ContentScan } from '../../src/reading/view/content-scan.ts';
import { LogView } from '../../src/reading/view/log-view.ts';
import { MergedTable } from '../../src/reading/view/merged-table.ts';
import { recordOf, RecordTable } from '../../src/reading/view/record-table.ts';
import { scopeOf } from '../../src/reading/view/scope.ts';
import { indexIn, Timeline } from '../../src/reading/view/timeline.ts';
import { EVERYTHING } from '../../src/reading/view/view-query.ts';
import { viewOfRecords } from '../support/log-view.mjs';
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
      const merged = new MergedTable();
      const timeline = new Timeline(merged);
      for (const [pick, isDrawn] of arrived) {
        add(table, all[pick % all.length]);
        merged.takeNewRows(table, String);
        if (isDrawn) timeline.update();
      }
      const { rows } = scopeOf(merged, timeline.update(), EVERYTHING);
      const shown = rows.map(recordOf);
      const sent = all.filter((_, n) => arrived.some(([pick]) => pick % all.length === n));
      for (const writer of 'abc') {
        const isOwn = ({ id }) => id[0] === writer;
        expect(shown.filter(isOwn)).toEqual(sent.filter(isOwn));
      }
      expect(rows.map((row) => indexIn(rows, row))).toEqual([...rows.keys()]);
    }),
    { seed: 5, numRuns: 2000 },
  );
});

test('keeps what a source has read before it fails', async () => {
  const read = async ({ table }) => {
    add(table, record(1));
    throw new Error('The rest is gone.');
  };
  const view = new LogView({ read }, EVERYTHING, { changed() {} });
  view.open();
  await expect.poll(() => view.state.warnings).toEqual(['The rest is gone.']);
  expect([view.sources.failure, view.hits.rows.length]).toEqual([undefined, 1]);
});

test('merges writers by time', () => {
  const ids = [
    ['a:1', 1],
    ['a:2', 4],
    ['b:1', 2],
    ['', 3],
    ['', 3],
  ];
  const { rows } = viewOfRecords(ids.map(([id, second]) => record(second, { id }))).scope;
  expect(rows.map(({ time }) => (time - START) / 1000)).toEqual([1, 2, 3, 3, 4]);
});

test('the shortcuts of a text search change no result', () => {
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
      const merged = new MergedTable();
      merged.takeNewRows(table, String);
      const scan = new ContentScan(merged, { text: needle, isRegex: false, mdc: [] });
      scan.advance(Infinity);
      expect(scan.matches).toEqual([searchText(each).toLowerCase().includes(needle.toLowerCase())]);
    }),
    { seed: 5, numRuns: 4000 },
  );
});
