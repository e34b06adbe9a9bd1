import fc from 'fast-check';
import { expect, test } from 'vitest';
import { countRecord } from '../../src/report/export/describe-export.ts';
import { gzipText } from '../../src/report/export/gzip-writer.ts';
import { readableText } from '../../src/report/export/readable-text.ts';
import { zip } from '../../src/report/export/zip.ts';
import { unzip } from '../support/unzip.mjs';

const TIME = '2026-01-05T09:30:00.125Z';

async function roundTrip(files, date = new Date()) {
  const packed = {};
  for (const [name, text] of Object.entries(files)) packed[name] = await gzipText(text);
  return unzip(new Uint8Array(await zip(packed, date).arrayBuffer()));
}

test('unzip gives back any text, whatever the date', () =>
  fc.assert(
    fc.asyncProperty(
      fc.record({ 'a.log': fc.string({ unit: 'grapheme' }), 'empty.json': fc.constant('') }),
      fc.date({ noInvalidDate: true }),
      async (files, date) => {
        expect(await roundTrip(files, date)).toEqual({ ...files });
      },
    ),
    { seed: 5, numRuns: 20 },
  ));

test('a long text is not cut inside a character', async () => {
  const files = { odd: `x${'🌵'.repeat(300_000)}`, even: '🌵'.repeat(300_000) };
  expect(await roundTrip(files)).toEqual(files);
});

test('session.log shows data, context, stack and cause', () => {
  const error = {
    name: 'Error',
    message: 'declined',
    stack: 'Error: declined\n    at pay (shop.js:1:2)',
    cause: { name: 'TypeError', message: 'no card' },
  };
  const record = { time: TIME, level: 'WARN', logger: 'shop', message: 'two\nlines', error };
  expect(readableText({ ...record, data: { n: 1 }, mdc: { user: 'u' }, ndc: 'a b' })).toBe(
    `${TIME} WARN  shop - two
    lines {"n":1} mdc={"user":"u"} ndc="a b"
    Error: declined
    \tat pay (shop.js:1:2)
    Caused by: TypeError: no card
`,
  );
});

test('no field can start a line of session.log or reach the terminal', () => {
  const unit = fc.constantFrom(...'\n\r\x1b\x9b\x85\b\v\f\0\u2028\u202ex', `\n${TIME} INFO`);
  const text = fc.string({ unit });
  const fields = { logger: text, level: text, message: text, ndc: text, data: text };
  const error = fc.oneof(text, fc.record({ name: text, message: text, stack: text }));
  fc.assert(
    fc.property(fc.record({ ...fields, error, mdc: fc.dictionary(text, text) }), (record) => {
      const lines = readableText({ ...record, time: TIME }).split('\n');
      expect(lines.slice(1, -1).filter((line) => !line.startsWith('    '))).toEqual([]);
      expect(lines.join('')).toMatch(/^[\t -~]*$/);
    }),
    { seed: 5 },
  );
});

test.each(['quota', 'rate limit', 'async buffer', 'slow writer', 'writer failed'])(
  'a notice in a text file counts as drops for the reason "%s"',
  (reason) => {
    const meta = { session: {}, counts: { total: 0, levels: {} }, drops: {} };
    const message = `WARN logspool - 3 records dropped: ${reason} main`;
    countRecord(meta, { time: TIME, level: 'WARN', logger: 'logspool', message });
    expect(meta.drops).toEqual({ [reason]: 3 });
  },
);
