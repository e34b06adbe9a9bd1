import { gzipSync } from 'node:zlib';
import fc from 'fast-check';
import { strToU8, zipSync } from 'fflate';
import { expect, test } from 'vitest';
import { openLog } from '../../src/reading/files/open-log.ts';
import { recordBatches } from '../../src/reading/files/record-batches.ts';
import { ndjson } from '../support/ndjson.mjs';
import { exportZip, META, record, shopSession } from '../support/shop-session.mjs';

const RECORDS = [record(1, { message: 'größe 😀\r\n\u2028' }), record(2, { data: { a: 1 } })];
const TEXT = ndjson(RECORDS);
const MB = 1024 * 1024;
const utf16 = (text) => Buffer.from(text, 'utf16le');

async function read(content, limitBytes) {
  const { batches, meta, warnings } = await openLog(new Blob([content]), 'f', limitBytes);
  const records = [];
  for await (const batch of batches) records.push(...batch.records);
  return { records, meta, warnings };
}

test.each(
  Object.entries({
    'plain text': TEXT,
    'no last line ending': TEXT.trimEnd(),
    'CRLF and blank lines': TEXT.replaceAll('\n', '\r\n\r\n'),
    CR: TEXT.replaceAll('\n', '\r'),
    'joined files with byte-order marks': RECORDS.map((each) => `\ufeff${ndjson([each])}`).join(''),
    'UTF-16LE': utf16(`\ufeff${TEXT}`),
    'UTF-16BE': utf16(`\ufeff${TEXT}`).swap16(),
    'UTF-16 with no mark': utf16(TEXT),
    gzip: gzipSync(TEXT),
    'gzipped UTF-16': gzipSync(utf16(`\ufeff${TEXT}`)),
    'an export': exportZip(RECORDS),
    'a folder zipped without compression': zipSync(
      { bug: { 'records.ndjson': strToU8(TEXT) } },
      { level: 0 },
    ),
  }),
)('reads %s', async (_, content) => {
  expect(await read(content)).toMatchObject({ records: RECORDS, warnings: [] });
});

test('reads the same records and line numbers wherever the bytes are split', async () => {
  const text = `${TEXT}junk\n${TEXT}`.replaceAll('\n', '\r\n');
  const encodings = fc.constantFrom(Buffer.from(text), utf16(`\ufeff${text}`));
  const sizes = fc.array(fc.integer({ min: 1, max: 9 }), { minLength: 1 });
  await fc.assert(
    fc.asyncProperty(encodings, sizes, async (bytes, lengths) => {
      const pieces = [];
      for (let at = 0; at < bytes.length;)
        pieces.push(bytes.subarray(at, (at += lengths[pieces.length % lengths.length])));
      const batches = [];
      for await (const batch of recordBatches(pieces)) batches.push(batch);
      expect(batches.flatMap(({ records }) => records)).toEqual([...RECORDS, ...RECORDS]);
      expect(batches.flatMap(({ damaged }) => damaged)).toEqual([3]);
    }),
    { seed: 5, numRuns: 60 },
  );
});

test("gives an export's description", async () => {
  expect((await read(exportZip(RECORDS))).meta).toEqual(META);
});

test('leaves out lines that are not records, and says where', async () => {
  const junk = ['{"time":"yesterday","message":"x"}', 'null', '{"a":1}', TEXT.slice(0, 40)];
  expect(await read(TEXT + junk.join('\n'))).toMatchObject({
    records: RECORDS,
    warnings: ['f has 4 lines that are not records and were left out, from line 3.'],
  });
});

test('gives fields their right types', async () => {
  const { records } = await read(
    '{"time":0,"message":{"a":1},"level":" 30 ","logger":[],"mdc":"x"}',
  );
  expect(records).toEqual([
    {
      id: '',
      time: '1970-01-01T00:00:00.000Z',
      level: '30',
      logger: '[]',
      message: '{"a":1}',
      session: '',
      mdc: { mdc: 'x' },
    },
  ]);
});

test('tells of text in a code page', async () => {
  const { warnings } = await read(Buffer.from(ndjson([record(1, { message: 'größe' })]), 'latin1'));
  expect(warnings).toEqual([expect.stringMatching(/not all valid UTF-8/)]);
});

test('reads the start of a gzip file that is cut short, whatever its last bytes claim', async () => {
  const all = shopSession(5000);
  const packed = gzipSync(ndjson(all));
  const cut = Buffer.concat([packed.subarray(0, packed.length - 5000), Buffer.from([0, 0, 0, 1])]);
  const { records, warnings } = await read(cut, 2 * MB);
  expect(records.length).toBeGreaterThan(2000);
  expect(records.slice(0, 2000)).toEqual(all.slice(0, 2000));
  expect(warnings[0]).toMatch(/^f is damaged or cut short/);
});

test.each([
  [exportZip(RECORDS).slice(0, 200), 'f is a damaged or incomplete zip file.'],
  [zipSync({ 'photo.png': strToU8('x') }), 'f is not a logspool export'],
  [
    exportZip(RECORDS, { formatVersion: 2 }),
    'f has format version 2, and this release reads up to 1',
  ],
  ['12:00 INFO plain text\n', 'f holds no log records. Each line must be'],
  ['<!doctype html>\n<html>', 'open it in a browser'],
  [JSON.stringify(RECORDS, null, 2), 'one JSON document'],
  [Buffer.from([0x1f, 0x8b, 1, 2, 3]), 'f is damaged or cut short'],
])('names the cause, case %#', async (content, message) => {
  await expect(read(content)).rejects.toThrow(message);
});

test('refuses a file past the limit before it parses any, and is not fooled by a false size', async () => {
  const text = TEXT + '\n'.repeat(3 * MB);
  const zip = Buffer.from(zipSync({ 'records.ndjson': strToU8(text) }));
  const tooLarge = 'f unpacks to more than the limit of 1 MB.';
  for (const content of [text, gzipSync(text), zip]) {
    await expect(openLog(new Blob([content]), 'f', MB)).rejects.toThrow(tooLarge);
  }
  zip.writeUInt32LE(100, zip.lastIndexOf('PK\x01\x02') + 24);
  await expect(read(zip, MB)).rejects.toThrow('f is a damaged or incomplete zip file.');
  await expect(read(Buffer.concat([gzipSync(text), gzipSync('')]), MB)).rejects.toThrow(tooLarge);
});

test('never passes off a zip with a changed byte as whole', async () => {
  const zip = exportZip(RECORDS);
  await fc.assert(
    fc.asyncProperty(fc.nat(zip.length - 1), fc.integer({ min: 1, max: 255 }), async (at, bits) => {
      const result = await read(zip.with(at, zip[at] ^ bits)).catch((error) => error);
      if (result instanceof Error) expect(result.message).toMatch(/^f [a-z]/);
      else if (!result.warnings.length) expect(result.records).toEqual(RECORDS);
    }),
    { seed: 5, numRuns: 400 },
  );
});
