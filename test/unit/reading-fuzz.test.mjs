// Each reader gets its own format, damaged at random. RUNS and SEED widen the search.
import { gzipSync } from 'node:zlib';
import fc from 'fast-check';
import { strToU8, zipSync } from 'fflate';
import { expect, test } from 'vitest';
import { toOtlp } from '../../src/worker/shipping/otlp.ts';
import { ndjson } from '../support/ndjson.mjs';
import { readLog, readLogs, tarOf } from '../support/read-logs.mjs';
import { record } from '../support/shop-session.mjs';
import { XML_LOGS } from '../support/xml-logs.mjs';

const FUZZING = { seed: Number(process.env.SEED ?? 17), numRuns: Number(process.env.RUNS ?? 60) };
/** Far above what a reading takes, and far below what quadratic work on these inputs would. */
const MAX_CPU_MS = 5000;
const MAX_GROWTH_BYTES = 256 * 1024 * 1024;

const TEXT = `2026-01-05 09:30:00,125 [main] INFO  shop.cart - item added
2026-01-05 09:30:01,000 [pay-1] ERROR shop.pay - failed
java.lang.IllegalStateException: no card
\tat shop.Pay.charge(Pay.java:31)
`;
const RECORDS = [record(1, { mdc: { a: 1 } }), record(2, { error: { message: 'no', stack: 'a' } })];
const PINO = [{ level: 50, time: 1767605400125, msg: 'a', err: { type: 'E', stack: 'E\n at b' } }];
const SAMPLES = {
  'a.log': TEXT,
  'jul.log': 'Jan 05, 2026 9:30:00 AM shop.Cart add\nINFO: item added\n'.repeat(2),
  'logfmt.log': 'time=2026-01-05T09:30:00Z level=info msg="item \\"added\\"" sku=7\n',
  'docker.json': ndjson(
    ['one ', 'line\n'].map((log) => ({ log, stream: 'stdout', time: '2026-01-05T09:30:00Z' })),
  ),
  'compose.log': TEXT.replace(/^(?=.)/gm, 'api-1  | 2026-01-05T09:30:00.125000000Z '),
  'uwsgi.log': '[pid: 7] 10.0.0.1 [Mon Jan  5 09:30:00 2026] GET /\n'.repeat(2),
  'own.ndjson': ndjson(RECORDS),
  'pino.ndjson': ndjson([...PINO, ...PINO]),
  'array.json': JSON.stringify(PINO, null, 1),
  'otlp.json': toOtlp(RECORDS),
  ...XML_LOGS,
  'a.tar': tarOf({ 'a.log': TEXT }),
  'a.gz': gzipSync(TEXT),
  'a.zip': zipSync({ 'a.log': strToU8(TEXT) }, { mtime: '2026-01-05' }),
  'log4j2.xml': '<a><b name="p">%d ${p}</b><PatternLayout pattern="${p} %highlight{%p} %m%n"/></a>',
  'log4j.properties': 'p=%d ${p}\nlog4j.appender.a.layout.ConversionPattern=${p} %p \\\n %m%n\n',
};
const TOKENS = [
  ...' \n\r\t\0"\\{}[]()<>%&:,.-=9a\xff\x1b',
  ...['{"a":', '"__proto__":{"a":1},', '"level":{},', '"time":1e999,', '"time":-9e15,', 'null'],
  ...['<![CDATA[', ']]>', '<!--', '&#x110000;', '<a b="', '${p}', '%d{', 'a.', '\tat a\n', '99999'],
];

const damage = fc.record({
  place: fc.noBias(fc.nat(9999)),
  cut: fc.constantFrom(0, 0, 1, 1, 5, 40, 9999),
  token: fc.constantFrom('', ...TOKENS),
  times: fc.constantFrom(1, 1, 1, 1, 3, 30_000),
});

function damaged(content, { place, cut, token, times }) {
  const at = place % (content.length + 1);
  const inserted = Buffer.from(token.repeat(times), 'latin1');
  return Buffer.concat([content.subarray(0, at), inserted, content.subarray(at + cut)]);
}

/** A refusal in words for the user is as good as a reading. */
async function readWithinCaps(read) {
  const before = { cpu: process.cpuUsage(), bytes: process.memoryUsage.rss() };
  const { records } = await read().catch((error) => {
    expect(error.constructor.name, error.stack).toMatch(/^(Error|TooLarge)$/);
    return { records: [] };
  });
  expect(process.cpuUsage(before.cpu).user / 1000).toBeLessThan(MAX_CPU_MS);
  expect(process.memoryUsage.rss() - before.bytes).toBeLessThan(MAX_GROWTH_BYTES);
  const isSound = ({ id, time, level, logger, message }) =>
    [id, level, logger, message].every((text) => typeof text === 'string') &&
    !Number.isNaN(Date.parse(time));
  expect(records.find((each) => !isSound(each))).toBeUndefined();
  expect({}.a).toBeUndefined();
}

test.each(Object.keys(SAMPLES))('survives any damage to %s', async (name) => {
  const beside = name.startsWith('log4j') ? { 'a.log': TEXT } : {};
  const property = fc.asyncProperty(fc.array(damage, { minLength: 1, maxLength: 3 }), (damages) => {
    const content = damages.reduce(damaged, Buffer.from(SAMPLES[name]));
    return readWithinCaps(() => readLogs({ ...beside, [name]: content }));
  });
  await fc.assert(property, { ...FUZZING, endOnFailure: true });
});

test('survives any pattern on any line', async () => {
  const parts =
    '%d %d{HH:mm} %d{ %p %-5p %c %9c %t %m %X %X{a} %x %l %L %M %r %n %data % [ ] ( - . :';
  const patterns = fc.array(fc.constantFrom(' ', ...parts.split(' ')), { maxLength: 12 });
  const property = fc.asyncProperty(patterns, damage, (pattern, each) =>
    readWithinCaps(() => readLog(damaged(Buffer.from(TEXT), each), { pattern: pattern.join('') })),
  );
  await fc.assert(property, { ...FUZZING, numRuns: FUZZING.numRuns * 3, endOnFailure: true });
});

test('a line put anywhere into a text or JSON log is still there, as text', async () => {
  const lines = fc
    .array(fc.constantFrom(...'<>&"\\{}[]% a', '<img src=x>', '&amp;', '${p}'), { maxLength: 12 })
    .map((parts) => `~${parts.join('')}~`);
  const names = fc.constantFrom('a.log', 'logfmt.log', 'own.ndjson', 'pino.ndjson');
  const property = fc.asyncProperty(names, lines, fc.nat(4), async (name, line, at) => {
    const { records } = await readLog(SAMPLES[name].split('\n').toSpliced(at, 0, line).join('\n'));
    expect(records.map(({ message, error }) => `${message} ${error?.stack}`).join()).toContain(
      line,
    );
  });
  await fc.assert(property, FUZZING);
});
