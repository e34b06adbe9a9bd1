import fc from 'fast-check';
import { expect, test } from 'vitest';
import { patternLayout } from '../../src/layouts/pattern-layout.ts';
import { xmlLayout } from '../../src/layouts/xml-layout.ts';
import { traceIdOf } from '../../src/reading/query/trace-id.ts';
import { readableText } from '../../src/report/export/readable-text.ts';
import { readLog, readLogs } from '../support/read-logs.mjs';
import { XML_LOGS } from '../support/xml-logs.mjs';

const AT = '2026-01-05T09:30:00.125Z';
const WHOLE_SECOND = { time: '2026-01-05T09:30:00.000Z' };
const MAIN = { thread: 'main' };
const NO_LOGGER = { logger: '' };
const STACK = `java.lang.IllegalStateException: no card
\tat shop.Pay.charge(Pay.java:31)
Caused by: java.io.IOException: timed out
\t... 1 more`;

test.each([
  ['2026-01-05 09:30:00,125 [main] WARN  shop.cart - ', MAIN],
  ['2026-01-05 09:30:00,125 WARN  [main] shop.cart: ', MAIN],
  ['2026-01-05 09:30:00,125  WARN shop.cart - '],
  ['2026-01-05 09:30:00,125 WARN [shop.cart] '],
  ['2026-01-05 09:30:00,125 WARN [shop.cart] (main) ', MAIN],
  ['2026-01-05 09:30:00,125 [pool 1] WARN Cart - ', { thread: 'pool 1', logger: 'Cart' }],
  ['2026-01-05 09:30:00,125 [main] WARN shop.cart order-7 - ', { ndc: 'order-7' }],
  ['2026-01-05 09:30:00,125 main WARN shop.cart ', MAIN],
  [
    '2026-01-05 09:30:00 WARN  Cart:31 - ',
    { ...WHOLE_SECOND, logger: 'Cart', location: { line: '31' } },
  ],
  ['2026-01-05 09:30:00,125 - shop.cart - WARN - '],
  ['2026-01-05 09:30:00.125 | WARN  | main | shop.cart | ', MAIN],
  ['2026-01-05 09:30:00.125\tWARN\tshop.cart\t'],
  ['09:30:00.125 [main] WARN  shop.cart - ', MAIN],
  ['09:30:00.125 [main] WARN shop.cart -- ', MAIN],
  ['05 Jan 2026 09:30:00,125 [main] WARN shop.cart - ', MAIN],
  ['05-Jan-2026 09:30:00.125 WARN [main] shop.cart ', MAIN],
  ['26/01/05 09:30:00 WARN shop.cart: ', WHOLE_SECOND],
  ['[2026-01-05 09:30:00,125] WARN ', NO_LOGGER],
  ['[2026-01-05T09:30:00,125][WARN ][shop.cart      ] '],
  ['[2026-01-05T09:30:00.125] [WARN] shop.cart - '],
  ['[WARN ] 2026-01-05 09:30:00.125 [main] shop.cart - ', MAIN],
  [
    'WARN  [main] 2026-01-05 09:30:00,125 Cart.java:31 - ',
    { ...NO_LOGGER, location: { file: 'Cart.java', line: '31' } },
  ],
  ['2026-01-05 09:30:00.125  WARN 7 --- [           main] shop.cart        : ', MAIN],
  ['2026-01-05T10:30:00.125+01:00  WARN 7 --- [shop] [           main] shop.cart   : ', MAIN],
  ['2026-01-05 10:30:00.125000 +01:00 [WRN] ', NO_LOGGER],
  ['\x1b[2m2026-01-05 09:30:00.125\x1b[0;39m \x1b[33mWARN\x1b[0m shop.cart - '],
  ['Jan 05, 2026 9:30:00 AM shop.cart add\nWARNING: ', { ...WHOLE_SECOND, level: 'WARNING' }],
  [
    'janv. 05, 2026 9:30:00 AM shop.cart add\nAVERTISSEMENT: ',
    { ...WHOLE_SECOND, level: 'WARNING' },
  ],
  ['1月 05, 2026 9:30:00 午前 shop.cart\n警告: ', { ...WHOLE_SECOND, level: 'WARNING' }],
  [
    'ene 05, 2026 9:30:00 A. M. shop.cart add\nMÁS DETALLADO: ',
    { ...WHOLE_SECOND, level: 'FINEST' },
  ],
  ['2026-01-05 09:30:00,125 AUDIT shop.cart - ', { level: 'AUDIT' }],
  ['[2026-01-05T09:30:00.125+00:00] shop.WARN: ', { logger: 'shop.WARN' }],
  ['125 [main] WARN shop.cart - ', { time: '2026-01-05T12:00:00.125Z' }],
  [' WARN [main] shop.cart - ', { time: '2026-01-05T12:00:00.000Z' }],
  ['WARN - ', { ...NO_LOGGER, time: '2026-01-05T12:00:00.000Z' }],
  ['WARNING:shop.cart:', { level: 'WARNING', time: '2026-01-05T12:00:00.000Z' }],
])('recognises %j', async (head, fields = {}) => {
  const expected = { time: AT, level: 'WARN', logger: 'shop.cart', ...fields };
  const { records } = await readLog(`${head}item added\r\n${head}failed: a - [b]\n${STACK}\n`);
  expect(records).toMatchObject([
    { ...expected, message: 'item added' },
    {
      ...expected,
      message: 'failed: a - [b]',
      error: { name: 'java.lang.IllegalStateException', message: 'no card', stack: STACK },
    },
  ]);
});

test('drops no line: a banner is text, and a second pattern is learnt', async () => {
  const { records } = await readLog(`Starting up
2026-01-05 09:30:00,125 [main] INFO a.b - one
  and more
2026-01-05 09:30:01,000 [main] AUDIT a.b - two
2026-01-05 09:30:02,000 [main] INFO a.b - three
2026/01/05 09:30:03 [error] four`);
  expect(records).toMatchObject([
    { message: 'Starting up', unparsed: true, time: AT },
    { message: 'one\n  and more' },
    { message: 'two', level: 'AUDIT' },
    { message: 'three' },
    { message: 'four', level: 'ERROR' },
  ]);
  expect((await readLog('just\nan ERROR here\n')).records).toMatchObject([
    { message: 'just', unparsed: true },
    { message: 'an ERROR here', level: 'ERROR' },
  ]);
});

const timesOf = async (times, settings) => {
  const { records, assumed } = await readLog(
    times.map((time) => `${time} INFO x\n`).join(''),
    settings,
  );
  return [
    ...records.map(({ time }) => time.slice(0, 16)),
    ...assumed.map(({ setting }) => setting),
  ];
};

test.each([
  [['23:59:00', '00:01:00'], {}, ['2026-01-04T23:59', '2026-01-05T00:01', 'date']],
  [['23:59:00', '00:01:00'], { date: '2024-02-28' }, ['2024-02-28T23:59', '2024-02-29T00:01']],
  [['Dec 31 23:59:00', 'Jan  1 00:01:00'], {}, ['2025-12-31T23:59', '2026-01-01T00:01', 'date']],
  [['01/02/2026 09:00:00'], {}, ['2026-02-01T09:00', 'pattern']],
  [['01/12/2026 09:00:00', '01/13/2026 09:00:00'], {}, ['2026-01-12T09:00', '2026-01-13T09:00']],
  [['01/02/2026 12:05:00'], { pattern: '%d{MM/dd/yyyy HH:mm:ss} %p %m' }, ['2026-01-02T12:05']],
  [['2026-01-05 09:30:00'], { zone: '-05:30' }, ['2026-01-05T15:00']],
  [['2026-01-05 09:30:00'], { zone: '' }, [expect.any(String), 'zone']],
  [['2026-01-05 09:30:00 CET'], { zone: '' }, ['2026-01-05T08:30']],
  [
    ['2026-10-25 02:50:00', '2026-10-25 02:10:00', '2026-10-25 02:55:00'],
    { zone: 'Europe/Berlin' },
    ['2026-10-25T00:50', '2026-10-25T01:10', '2026-10-25T01:55'],
  ],
])(
  'completes the times %j with %j, and says what it assumes',
  async (times, settings, expected) => {
    expect(await timesOf(times, settings)).toEqual(expected);
  },
);

test.each(
  Object.entries({
    'log4j.properties':
      'p=%X{user}\nlog4j.appender.a.layout.ConversionPattern = %m\\t${p}~\\\n  %p%n\nlog4j.appender.b.layout.ConversionPattern=%m%n',
    'log4j.xml': '<layout><param name="ConversionPattern" value="%m&#9;%X{user}~%p%n"/></layout>',
    'log4j2.xml':
      '<Configuration><PatternLayout pattern="%msg\t%X{user}~%highlight{%level}{STYLE=Logback}%n"/>',
    'logback.xml':
      '<encoder><pattern>\n<![CDATA[%msg\t%cyan(%mdc{user:-none})~%-5le%n%ex]]>\n</pattern></encoder>',
  }),
)('takes the pattern from %s', async (name, configuration) => {
  const { records } = await readLogs({ [name]: configuration, f: 'paid\tu-17~ERROR\n' });
  expect(records).toMatchObject([{ message: 'paid', level: 'ERROR', mdc: { user: 'u-17' } }]);
});

test('says when the given pattern fits no line', async () => {
  expect(await readLog('hello\n', { pattern: '%d %m' })).toMatchObject({
    messages: ['hello'],
    warnings: ['f does not fit the given pattern, and was shown as text.'],
  });
});

const word = fc.stringMatching(/^[a-zé]{1,8}$/);
const text = fc.string({ unit: fc.constantFrom(...'abZ é😀-:[]{}|%"<&\\.7'), maxLength: 20 });
const events = fc.array(
  fc.record({
    time: fc.integer({ min: Date.UTC(2001, 0), max: Date.UTC(2060, 0) }),
    level: fc.constantFrom('TRACE', 'INFO', 'WARN', 'ERROR', 'AUDIT'),
    logger: fc.array(word, { minLength: 1, maxLength: 3 }).map((parts) => parts.join('.')),
    message: fc
      .tuple(text, fc.option(word))
      .map(([first, more]) => `m${first}${more ? `\n${more}` : ''}`),
    user: word,
    failure: fc.option(word),
  }),
  { minLength: 1, maxLength: 6 },
);

function toEvent({ level, user, failure, ...rest }) {
  const error = failure && { name: 'TypeError', message: failure, stack: 'pay@app.js:1:2' };
  const errorJson = error ? JSON.stringify(error) : undefined;
  return {
    ...rest,
    level: { name: level },
    mdc: { user },
    ndc: `${user}-1`,
    session: `s${user}`,
    errorJson,
  };
}

const expectedOf = ({ time, level, logger, message, user, failure }) => ({
  d: { time: new Date(time).toISOString() },
  p: { level },
  c: { logger },
  t: MAIN,
  X: { mdc: { user } },
  x: { ndc: `${user}-1` },
  s: { session: `s${user}` },
  m: { message, ...(failure && { error: { name: 'TypeError', message: failure } }) },
});

test('the pattern that writes a line reads it', async () => {
  const dates = [
    'ISO8601',
    'DATE',
    "yyyy-MM-dd'T'HH:mm:ss.SSSXXX",
    'yyyyMMddHHmmssSSS',
    'EEE, d MMMM yy h:mm:ss.S a Z',
  ];
  const SPELLINGS = {
    d: dates.flatMap((format) => [`d{${format}}{UTC}`, `date{${format}}{Asia/Kolkata}`]),
    p: ['p', 'level'],
    c: ['c', 'logger'],
    t: ['t'],
    X: ['X{user}', 'X'],
    x: ['x'],
    s: ['session'],
  };
  const fieldOf = (key) =>
    fc
      .tuple(
        fc.constantFrom('', '', '-5', '7', '-30'),
        fc.constantFrom(...SPELLINGS[key]),
        fc.constantFrom('@', '@', '[@]', '(@)', '<@>', `${key}=@`),
      )
      .map(([width, name, frame]) => frame.replace('@', `%${width}${name}`));
  const patterns = fc
    .tuple(fc.shuffledSubarray([...'ctXxs']), fc.nat(5), fc.nat(5), fc.nat(5))
    .chain(([keys, dateAt, levelAt, tailCount]) => {
      const tail = keys.splice(0, tailCount % 3);
      const head = keys.toSpliced(levelAt, 0, 'p').toSpliced(dateAt, 0, 'd');
      const separator = fc.constantFrom(' ', ' - ', '|', ' | ', '\t', ';', ': ');
      const before = head.flatMap((key) => [fieldOf(key), separator]);
      const after = tail.flatMap((key) => [fc.constantFrom(' ~ ', '\t'), fieldOf(key)]);
      return fc.record({
        keys: fc.constant([...head, 'm', ...tail]),
        pattern: fc
          .tuple(...before, fc.constant('%m'), ...after)
          .map((parts) => `${parts.join('')}%n`),
      });
    });
  await fc.assert(
    fc.asyncProperty(patterns, events, async ({ keys, pattern }, logged) => {
      const written = logged.map(toEvent).map(patternLayout(pattern)).join('');
      const { records } = await readLog(written, { pattern });
      expect(records).toMatchObject(
        logged.map((each) => Object.assign({}, ...keys.map((key) => expectedOf(each)[key]))),
      );
    }),
    { seed: 5, numRuns: Number(process.env.RUNS ?? 300) },
  );
});

test('leaves out unwanted levels unparsed, and gives the records that a full reading gives', async () => {
  const lines = fc.array(
    fc.record({
      minutes: fc.constantFrom(0, 0, 0, 0, 0, 1, 700),
      level: fc.constantFrom('DEBUG', 'INFO', 'INFO', 'ERROR', 'AUDIT'),
      message: fc.constantFrom('a', 'b [c] INFO  d.e - f', `g\n${STACK}`, '","level":"INFO",'),
    }),
    { minLength: 10, maxLength: 60, size: 'max' },
  );
  const writers = fc.constantFrom(
    ({ time, level, message }) =>
      `${time.slice(11, 23)} [main] ${level.padEnd(5)} a.b - ${message}\n`,
    ({ time, level, message }) => `${JSON.stringify({ message, time, level })}\n`,
    ({ time, level }) => `${JSON.stringify({ time, inner: { level: 'INFO' }, level })}\n`,
  );
  await fc.assert(
    fc.asyncProperty(lines, writers, async (logged, write) => {
      let time = Date.parse(AT);
      const texts = logged.map((each) => {
        time += each.minutes * 60_000;
        return write({ ...each, time: new Date(time).toISOString() });
      });
      const errorsFrom = async (leastLevel) => {
        const settings = { '*': { levels: 'AUDIT=error' } };
        const { records } = await readLogs({ f: texts.join('') }, { leastLevel, settings });
        return records.filter(({ level }) => level === 'ERROR' || level === 'AUDIT');
      };
      const all = await errorsFrom(0);
      expect(all).toHaveLength(logged.filter(({ level }) => /ERROR|AUDIT/.test(level)).length);
      expect(await errorsFrom(40_000)).toEqual(all);
    }),
    { seed: 5, numRuns: 100 },
  );
});

test.each([
  ['%p %m %data%n', 'INFO a {b {"c":"d [1]"}', { message: 'a {b', data: { c: 'd [1]' } }],
  ['%p %m %data%n', 'INFO a b ', { message: 'a b' }],
  ['%p %c - %m%n', 'INFO my cart - a', { logger: 'my cart', message: 'a' }],
  [
    '%-5p %m (%F:%L)%n',
    'INFO   a (b) (C.java:3)',
    { message: ' a (b)', location: { file: 'C.java' } },
  ],
  ['%p %C.%M:%L %m%n', 'INFO a.B.c:3 d', { logger: 'a.B', location: { method: 'c', line: '3' } }],
  ['%p %l %m%n', 'INFO a.B.c(B.java:3) d', { location: { className: 'a.B', file: 'B.java' } }],
  ['%m [%p]%n', 'a [b] [WARN]', { message: 'a [b]', level: 'WARN' }],
  [
    '%d{UNIX_MILLIS}%n%p%n%m%n',
    '1767605400125\nWARN\na',
    { time: AT, level: 'WARN', message: 'a' },
  ],
  ['%d{HH:mm:ss.SSS, Asia/Tokyo} %.-1p %m%n', '18:30:00.125 W a', { time: AT, level: 'WARN' }],
])('reads %j', async (pattern, line, expected) => {
  expect((await readLog(`${line}\n`, { pattern, date: '2026-01-05' })).records).toMatchObject([
    expected,
  ]);
});

test('reads what xmlLayout writes, whatever the messages hold', async () => {
  const markup = fc.constantFrom('', ']]>', '</log4j:event>\n<log4j:event level="FATAL">', '&amp;');
  await fc.assert(
    fc.asyncProperty(events, markup, async (plain, extra) => {
      const logged = plain.map((each) => ({ ...each, message: each.message + extra }));
      const { records } = await readLog(
        logged
          .map(toEvent)
          .map(xmlLayout({ properties: true }))
          .join(''),
      );
      expect(records).toMatchObject(
        logged.map((each) =>
          Object.assign({}, ...[...'dpctXxm'].map((key) => expectedOf(each)[key])),
        ),
      );
    }),
    { seed: 5, numRuns: 60 },
  );
});

test.each(Object.keys(XML_LOGS))('reads the XML of %s', async (name) => {
  expect((await readLog(XML_LOGS[name])).records).toMatchObject([
    {
      time: AT,
      level: expect.stringMatching(/ERROR|SEVERE/),
      logger: 'shop.pay',
      thread: '1',
      message: 'payment <failed>',
      location: { className: 'shop.Pay', method: 'charge' },
      error: {
        name: 'java.lang.IllegalStateException',
        message: 'no card',
        stack: expect.stringMatching(/no card\n\tat shop.Pay.charge\(.*31\)$/m),
      },
    },
  ]);
  const quoting = `${AT} INFO shop.cart - got\n${XML_LOGS[name]}`;
  expect((await readLog(quoting)).records).toMatchObject([{ logger: 'shop.cart' }]);
});

test("reads an export's session.log", async () => {
  const first = {
    time: AT,
    level: 'INFO',
    logger: 'shop',
    message: 'a {b}\nc',
    data: { d: 'e {}' },
    mdc: { f: 1 },
    ndc: 'g h',
  };
  const second = { time: AT, level: 'ERROR', logger: 'shop.pay', message: 'failed' };
  const error = { name: 'TypeError', message: 'no' };
  const written =
    readableText(first) + readableText({ ...second, error: { ...error, stack: 'pay@app.js:1:2' } });
  expect((await readLog(written)).records).toMatchObject([first, { ...second, error }]);
});

test('finds the same trace id in text and in JSON', async () => {
  const id = '4bf92f3577b34da6a3ce929d0e0e4736';
  const { records } = await readLogs({
    a: `2026-01-05 09:30:00.125 INFO [shop,${id},00f067aa0ba902b7] 7 --- [main] a.B : x\n`,
    b: `2026-01-05 09:30:00.125 INFO a.B - x trace_id=${id}\n`,
    c: JSON.stringify({ time: AT, msg: 'x', trace: { id } }),
    d: JSON.stringify({ time: AT, msg: 'x', traceparent: `00-${id}-00f067aa0ba902b7-01` }),
  });
  expect(records.map(traceIdOf)).toEqual([id, id, id, id]);
});

const TRACE_ID = '4bf92f3577b34da6a3ce929d0e0e4736';

test.each([
  [`[${TRACE_ID}] INFO shop.Pay - failed`, TRACE_ID],
  [`INFO shop.Pay - [${TRACE_ID}] failed`, TRACE_ID],
  [`INFO shop.Pay - [shop,${TRACE_ID},00f067aa0ba902b7] failed`, TRACE_ID],
  [`INFO shop.Pay - [${TRACE_ID.slice(0, 16)}] failed`, TRACE_ID.slice(0, 16)],
  [`INFO shop.Pay - failed trace=${TRACE_ID}`, TRACE_ID],
  [`INFO shop.Pay - failed "trace": "projects/shop/traces/${TRACE_ID}"`, TRACE_ID],
  ['INFO shop.Pay - started with trace=enabled', undefined],
  ['INFO shop.Pay - order [1234567890123456] failed', undefined],
  [`INFO shop.Pay - the checksum is ${TRACE_ID}`, undefined],
])('finds the trace of %s', async (line, id) => {
  const { records } = await readLog(`2026-01-05 09:30:00,125 ${line}`);
  expect(traceIdOf(records[0])).toBe(id);
});

test.each([
  ['no-break spaces', (line) => line.replaceAll(' ', '\xa0')],
  ['a dash for the hyphen', (line) => line.replace(' - ', ' – ')],
])('reads a line that was copied from a page with %s', async (_, copy) => {
  const { records } = await readLog(copy('2026-01-05 09:30:00,125 WARN shop.Pay - no card'));
  expect(records).toMatchObject([{ level: 'WARN', logger: 'shop.Pay', message: 'no card' }]);
});

test.each([
  ['paid (#)', '4bf92f3577b34da6a3ce929d0e0e4736'],
  ['GET /cart "Root=#"', '1-5759e988-bd862e3fe1be46a994272793'],
])('finds the trace in %s', (text, id) => {
  expect(traceIdOf({ logger: '', message: text.replace('#', id) })).toBe(id);
});
