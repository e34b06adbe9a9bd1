import { createHash } from 'node:crypto';
import { brotliCompressSync, gzipSync } from 'node:zlib';
import fc from 'fast-check';
import { strToU8, zipSync } from 'fflate';
import { expect, test } from 'vitest';
import { blobFile } from '../../src/reading/files/blob-file.ts';
import { gunzipWithPako } from '../../src/reading/files/gunzip.ts';
import { recordBatches } from '../../src/reading/files/record-batches.ts';
import { toRecord } from '../../src/reading/files/to-record.ts';
import { openLogs } from '../../src/reading/open-logs.ts';
import { ndjson } from '../support/ndjson.mjs';
import { readLog, readLogs, tarOf } from '../support/read-logs.mjs';
import { exportZip, META, record, shopSession } from '../support/shop-session.mjs';

const RECORDS = [record(1, { message: 'größe 😀\r\n\u2028' }), record(2, { data: { a: 1 } })];
const TEXT = ndjson(RECORDS);
const MB = 1024 * 1024;
const utf16 = (text) => Buffer.from(text, 'utf16le');

const read = (content, limitBytes) => readLogs({ f: content }, { limitBytes });

test.each(
  Object.entries({
    'plain text': TEXT,
    'no last line ending': TEXT.trimEnd(),
    'CRLF and blank lines': TEXT.replaceAll('\n', '\r\n\r\n'),
    CR: TEXT.replaceAll('\n', '\r'),
    'joined files with byte-order marks': RECORDS.map((each) => `\ufeff${ndjson([each])}`).join(''),
    'UTF-16LE': utf16(`\ufeff${TEXT}`),
    'UTF-16BE': utf16(`\ufeff${TEXT}`).swap16(),
    gzip: gzipSync(TEXT),
    'gzipped UTF-16': gzipSync(utf16(`\ufeff${TEXT}`)),
    'two gzip files joined': Buffer.concat(RECORDS.map((each) => gzipSync(ndjson([each])))),
    'the zeros that a truncation leaves': '\0'.repeat(5000) + TEXT,
    'a zipped log': zipSync({ 'app.ndjson': strToU8(TEXT), '__MACOSX/._app.ndjson': strToU8('x') }),
    tar: tarOf({ './logs/app.ndjson': TEXT }),
    'tar.gz': gzipSync(tarOf({ 'app.ndjson': TEXT })),
    'an export in a tar.gz': gzipSync(tarOf({ 'bug.zip': exportZip(RECORDS) })),
    'a gzip in a zip': zipSync({ 'app.ndjson.gz': gzipSync(TEXT) }),
    'an array on many lines': JSON.stringify(RECORDS, null, 2),
    'an array on one line': JSON.stringify(RECORDS),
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
  expect((await read(exportZip(RECORDS))).sources[0].meta).toEqual(META);
});

test('shows lines that are not records as text, leaves out a cut record, and says where', async () => {
  const { records, warnings } = await read(
    TEXT + ['null', '{"a":1}', TEXT.slice(0, 40)].join('\n'),
  );
  expect(records).toMatchObject([
    ...RECORDS,
    { message: 'null', unparsed: true, time: RECORDS[1].time },
    { message: '{"a":1}', unparsed: true },
  ]);
  expect(warnings).toEqual([
    'f has a line that is not a record and was left out: line 5.',
    'f has 2 lines that are not records and were shown as text, from line 3.',
  ]);
});

test('gives fields their right types', () => {
  const typed = toRecord('{"time":0,"message":{"a":1},"level":" 30 ","logger":[],"mdc":"x"}');
  expect([typed]).toEqual([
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

test('tells of bytes that are not UTF-8, and reads them in the encoding that is named', async () => {
  const bytes = Buffer.from(ndjson([record(1, { message: 'größe \x80' })]), 'latin1');
  expect((await read(bytes)).assumed).toEqual([
    { setting: 'encoding', text: expect.stringMatching(/not valid UTF-8/) },
  ]);
  for (const [encoding, message] of [
    ['windows-1252', 'größe €'],
    ['windows-1251', 'grцЯe Ђ'],
  ]) {
    expect(await readLog(bytes, { encoding })).toMatchObject({ messages: [message], assumed: [] });
  }
});

test('has nothing to say of a replacement character that was logged', async () => {
  const text = ndjson([record(1, { message: 'a \ufffd' })]);
  expect(await read(text)).toMatchObject({ messages: ['a \ufffd'], assumed: [] });
});

test('asks for the encoding of UTF-16 with no byte-order mark', async () => {
  await expect(read(utf16(TEXT))).rejects.toThrow('"encoding" option');
  expect((await readLog(utf16(TEXT), { encoding: 'utf-16le' })).records).toEqual(RECORDS);
});

const noise = (seed, outputLength) =>
  createHash('shake128', { outputLength }).update(`${seed}`).digest();

test('refuses binary files as no log', async () => {
  const files = [
    Buffer.concat([Buffer.from('RIFF\x24\x10\0\0WEBPVP8 '), noise(0, 4000)]),
    brotliCompressSync(ndjson(shopSession(200))),
    Buffer.concat([Buffer.from('SQLite format 3\0\x10\0\x01\x01\0@  '), Buffer.alloc(4000)]),
    Buffer.from('%PDF-1.7\n1 0 obj\n'),
    ...Array.from({ length: 100 }, (_, seed) => noise(seed, 200 + seed * 20)),
  ];
  for (const file of files) await expect(read(file)).rejects.toThrow('it is not text');
});

test('takes separators, colours and the hole of a crash for text', async () => {
  const text = `8=FIX.4.2\x019=65\x0135=A\x01\n\x1b[31mred\x1b[0m\n${'\0'.repeat(300)}last\n`;
  expect((await read(text)).messages).toEqual(['8=FIX.4.2\x019=65\x0135=A\x01', 'red', 'last']);
});

async function gunzipped(pieces) {
  const unpacked = [];
  for await (const piece of gunzipWithPako(pieces)) unpacked.push(piece);
  return Buffer.concat(unpacked).toString();
}

test("a browser's gunzip takes joined files wherever they are split, and notices damage", async () => {
  const joined = Buffer.concat([gzipSync('one\n'), gzipSync('two\n'), Buffer.alloc(4)]);
  for (let at = 0; at <= joined.length; at++) {
    expect(await gunzipped([joined.subarray(0, at), joined.subarray(at)])).toBe('one\ntwo\n');
  }
  const long = 'a line\n'.repeat(50_000);
  expect(await gunzipped([gzipSync(long, { level: 0 }), gzipSync(long)])).toBe(long + long);
  const packed = gzipSync(TEXT);
  await expect(gunzipped([packed.subarray(0, -10), packed])).rejects.toThrow();
  await expect(gunzipped([packed.subarray(0, -1)])).rejects.toThrow('unexpected end');
  await expect(gunzipped([packed.with(-6, packed.at(-6) ^ 1)])).rejects.toThrow('data check');
});

test('reads what comes before the cut in a tar file, packed or not', async () => {
  const all = shopSession(300);
  const tar = tarOf({ 'a.log': TEXT, 'b.log': ndjson(all) });
  for (const cut of [tar.subarray(0, -9000), gzipSync(tar).subarray(0, -300)]) {
    const { records, warnings } = await read(cut);
    expect(records.filter(({ source }) => source === 'a.log')).toHaveLength(2);
    expect(records.length).toBeGreaterThan(100);
    expect(warnings[0]).toMatch(/^f is (a )?damaged/);
  }
});

test('merges more large files of a zip than it has cores', async () => {
  const text = strToU8(ndjson(shopSession(3000)));
  const zip = zipSync(Object.fromEntries([...'abcdef'].map((name) => [`${name}.log`, text])));
  expect((await read(zip)).records).toHaveLength(18_000);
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
  [Buffer.from('\x7fELF\x02\x01\x01\0\0\0\0\0'), 'f holds no log records: it is not text.'],
  [Buffer.from('BZh91AY&SY'), 'f is packed with bzip2: unpack it first.'],
  ['<!doctype html>\n<html>', 'open it in a browser'],
  [Array.from({ length: 9 }).reduce((inner) => gzipSync(inner), TEXT), 'limit of 6 times'],
  [Buffer.from([0x1f, 0x8b, 1, 2, 3]), 'f is damaged or cut short'],
])('names the cause, case %#', async (content, message) => {
  await expect(read(content)).rejects.toThrow(message);
});

test('refuses a file past the limit before it parses any, and is not fooled by a false size', async () => {
  const text = TEXT + '\n'.repeat(3 * MB);
  const zip = Buffer.from(zipSync({ 'records.ndjson': strToU8(text) }));
  const tooLarge = 'f unpacks to more than the limit of 1 MB.';
  for (const content of [text, gzipSync(text), zip]) {
    const opening = openLogs([blobFile(new Blob([content]), 'f')], { limitBytes: MB });
    await expect(opening).rejects.toThrow(tooLarge);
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
      if (result instanceof Error) expect(result.message).toMatch(/^f(\/\S+)? [a-z]/);
      else if (!result.warnings.length) expect(result.records).toEqual(RECORDS);
    }),
    { seed: 5, numRuns: 400 },
  );
});

const lines = (...seconds) =>
  seconds.map((n) => `2026-01-05 09:30:0${n},000 INFO a - ${n}\n`).join('');

test.each([
  ['log4j', ['app.log.10.gz', 'app.log.2.gz', 'app.log.1', 'app.log']],
  ['daily', ['app.log.2025-12-31', 'app.log.2026-01-04.gz', 'app.log.2026-01-05', 'app.log']],
  [
    'logback',
    ['app-2026-01-04.2.log.gz', 'app-2026-01-04.10.log', 'app-2026-01-05.0.log', 'app.log'],
  ],
  ['logrotate', ['app.log-20251230.gz', 'app.log-20251231', 'app.log-20260101', 'app.log']],
  ['Log4j 2', ['app-1.log.gz', 'app-2.log.gz', 'app-10.log.gz', 'app.log']],
  ['numbers that rise with time', ['app.log.1', 'app.log.2', 'app.log.3', 'app.log']],
])('reads a rolled set as one source, in order: %s', async (_, names) => {
  const files = names.map((name, n) => [
    name,
    name.endsWith('.gz') ? gzipSync(lines(n)) : lines(n),
  ]);
  expect(await readLogs(Object.fromEntries(files.toSorted()))).toMatchObject({
    messages: ['0', '1', '2', '3'],
    sources: [{ name: 'app.log', files: names }],
  });
});

test('merges the exports in a zip, each once, and names each by its folder', async () => {
  const zip = zipSync({
    'first/records.ndjson': strToU8(ndjson([record(1), record(3)])),
    'first/session.log': strToU8(lines(1, 3)),
    'second.zip': exportZip([record(2)]),
    'photo.png': Buffer.from('\x89PNG', 'latin1'),
    'README.txt': strToU8('Here are the logs.'),
  });
  const { records, notes } = await read(zip);
  expect(records.map(({ source, message }) => `${source}: ${message}`)).toEqual([
    'first: record 1',
    'second.zip: record 2',
    'first: record 3',
  ]);
  expect(notes).toEqual(['Passed over as no log: f/photo.png, f/README.txt.']);
});

test('merges any sources by time, and keeps the order of each', async () => {
  const source = fc.array(fc.nat(50), { minLength: 1, maxLength: 30 });
  await fc.assert(
    fc.asyncProperty(fc.array(source, { minLength: 2, maxLength: 5 }), async (lists) => {
      // Long messages spread each source over several pieces.
      const filler = 'x'.repeat(30_000);
      const all = lists.map((list, n) =>
        list
          .toSorted((a, b) => a - b)
          .map((at, k) => record(at, { id: `${n}:${k}`, message: filler })),
      );
      const { records } = await readLogs(
        Object.fromEntries(all.map((each, n) => [`s${n}`, ndjson(each)])),
      );
      const expected = all.flat().sort((a, b) => Date.parse(a.time) - Date.parse(b.time));
      expect(records.map(({ id }) => id)).toEqual(expected.map(({ id }) => id));
    }),
    { seed: 5, numRuns: 20 },
  );
});

test('gives each source its own zone and shift', async () => {
  const settings = { '*': { zone: 'UTC' }, b: { zone: 'Europe/Berlin', shift: '+1h0.5s' } };
  const { records, assumed } = await readLogs({ a: lines(1, 3), b: lines(2) }, { settings });
  expect(records.map(({ source, time }) => `${source} ${time.slice(11)}`)).toEqual([
    'a 09:30:01.000Z',
    'b 09:30:02.500Z',
    'a 09:30:03.000Z',
  ]);
  expect(assumed).toEqual([]);
});

test('reads the others when one file is empty or damaged, and says so', async () => {
  expect(await readLogs({ a: '', b: exportZip(RECORDS).slice(0, 200), c: TEXT })).toMatchObject({
    records: RECORDS,
    notes: ['a is empty.'],
    warnings: ['b is a damaged or incomplete zip file.'],
  });
});

test("ranks an export's custom levels as its description does", async () => {
  const zip = exportZip([record(1, { level: 'AUDIT' })], { ...META, levels: { AUDIT: 35_000 } });
  expect((await read(zip)).records).toMatchObject([{ level: 'AUDIT', levelValue: 35_000 }]);
});

test('reads a log that quotes binary data near its start', async () => {
  const binary = Uint8Array.from({ length: 200 }, (_, n) => [1, 2, 0xff, 0x16][n % 4]);
  const parts = ['2026-01-05 09:30:00 WARN bad request ', binary, '\n2026-01-05 09:30:01 INFO ok'];
  const { records } = await readLog(new Blob(parts));
  expect(records).toMatchObject([{ level: 'WARN' }, { message: 'ok' }]);
});

test('unpacks a tar of the oldest kind, which has no magic', async () => {
  const tar = tarOf({ 'app.log': '2026-01-05 09:30:00 INFO added\n' });
  tar.fill(0, 257, 265).fill(' ', 148, 156).write('0000644', 100);
  const checksum = tar.subarray(0, 512).reduce((sum, byte) => sum + byte);
  tar.write(`${checksum.toString(8).padStart(6, '0')}\0`, 148);
  expect((await readLog(tar)).messages).toEqual(['added']);
});
