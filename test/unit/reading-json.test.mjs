import pino from 'pino';
import { expect, test } from 'vitest';
import { toOtlp } from '../../src/worker/shipping/otlp.ts';
import { ndjson } from '../support/ndjson.mjs';
import { readLog, readLogs } from '../support/read-logs.mjs';
import { record } from '../support/shop-session.mjs';

const AT = '2026-01-05T09:30:00.125Z';
const MS = Date.parse(AT);
const TRACE = 'TypeError: no card\n    at pay (pay.js:3:9)';
const ERROR = { error: { name: 'TypeError', message: 'no card' } };
const LOGGER = { logger: 'shop' };
const read = (objects, settings) => readLog(ndjson(objects), settings);

test.each(
  Object.entries({
    bunyan: [
      { name: 'shop', hostname: 'h', pid: 1, level: 50, msg: 'failed', time: AT, v: 0 },
      LOGGER,
    ],
    'winston in colour': [{ level: '\x1b[31merror\x1b[39m', message: 'failed', timestamp: AT }, {}],
    Datadog: [{ date: MS, status: 'error', message: 'failed', logger: { name: 'shop' } }, LOGGER],
    loguru: [
      {
        text: 'x',
        record: {
          level: { name: 'ERROR', no: 40 },
          message: 'failed',
          name: 'shop',
          time: { timestamp: MS / 1000 },
        },
      },
      LOGGER,
    ],
    'log4js, as its events are': [
      {
        startTime: AT,
        categoryName: 'shop',
        data: ['failed', { a: 1 }],
        level: { level: 40000, levelStr: 'ERROR' },
      },
      { ...LOGGER, data: { a: 1 } },
    ],
    'a number on the scale of OpenTelemetry': [{ time: MS, level: 17, message: 'failed' }, {}],
    winston: [{ level: 'error', message: 'failed', stack: TRACE, timestamp: AT }, ERROR],
    'ECS, dotted': [
      {
        '@timestamp': AT,
        'log.level': 'ERROR',
        'log.logger': 'shop',
        message: 'failed',
        'error.type': 'TypeError',
        'error.message': 'no card',
      },
      { ...LOGGER, ...ERROR },
    ],
    'ECS, nested': [
      {
        '@timestamp': AT,
        log: { level: 'ERROR', logger: 'shop' },
        message: 'failed',
        error: { type: 'TypeError', message: 'no card' },
      },
      { ...LOGGER, ...ERROR },
    ],
    logstash: [
      {
        '@timestamp': '2026-01-05T10:30:00.125+01:00',
        message: 'failed',
        logger_name: 'shop',
        thread_name: 'main',
        level: 'ERROR',
        level_value: 40000,
        stack_trace: TRACE,
      },
      { ...LOGGER, ...ERROR, thread: 'main' },
    ],
    'Log4j 2': [
      {
        instant: { epochSecond: 1767605400, nanoOfSecond: 125e6 },
        level: 'ERROR',
        loggerName: 'shop',
        message: 'failed',
        contextMap: { user: 'u' },
        thrown: {
          ...ERROR.error,
          extendedStackTrace: [{ class: 'a.B', method: 'c', file: 'B.java', line: 3 }],
        },
      },
      { ...LOGGER, mdc: { user: 'u' }, error: { ...ERROR.error, stack: '\tat a.B.c(B.java:3)' } },
    ],
    zap: [{ level: 'error', ts: 1767605400.125, logger: 'shop', msg: 'failed' }, LOGGER],
    slog: [
      {
        time: '2026-01-05T09:30:00.125999999Z',
        level: 'ERROR',
        msg: 'failed',
        source: { line: 3 },
      },
      { data: { source: { line: 3 } } },
    ],
    Serilog: [
      {
        '@t': AT,
        '@mt': '{What}',
        What: 'failed',
        '@l': 'Error',
        '@x': TRACE,
        SourceContext: 'shop',
      },
      { ...LOGGER, ...ERROR },
    ],
    Python: [
      {
        asctime: '2026-01-05 09:30:00,125',
        levelname: 'ERROR',
        name: 'shop',
        message: 'failed',
        exc_info: 'Traceback (most recent call last):\n  File "a.py", line 3\nTypeError: no card',
      },
      { ...LOGGER, ...ERROR },
    ],
    structlog: [{ event: 'failed', level: 'error', timestamp: AT }, {}],
    GELF: [{ short_message: 'failed', timestamp: 1767605400.125, level: 3 }, {}],
    'Cloud Logging': [{ timestamp: AT, severity: 'ERROR', jsonPayload: { message: 'failed' } }, {}],
    journald: [{ __REALTIME_TIMESTAMP: `${MS}000`, PRIORITY: '3', MESSAGE: 'failed' }, {}],
    Monolog: [
      { message: 'failed', level: 400, level_name: 'ERROR', channel: 'shop', datetime: AT },
      LOGGER,
    ],
    Docker: [{ log: '{"level":"error","msg":"failed"}\n', stream: 'stdout', time: AT }, {}],
  }),
)('reads %s, and keeps unknown fields as data', async (name, [object, expected]) => {
  const extra = name === 'Docker' ? {} : { sku: 'A-17' };
  const { records, warnings } = await read([{ ...object, ...extra }]);
  expect(records).toMatchObject([{ time: AT, level: 'ERROR', message: 'failed', ...expected }]);
  expect(records[0].data?.sku).toBe(extra.sku);
  expect(warnings).toEqual([]);
});

test('reads what pino writes, with nothing to assume', async () => {
  let written = '';
  const log = pino(
    { name: 'shop', customLevels: { audit: 45 } },
    { write: (line) => (written += line) },
  );
  log.error({ err: new TypeError('no card'), sku: 'A-17' }, 'failed');
  log.audit('seen');
  expect(await readLog(written)).toMatchObject({
    assumed: [],
    records: [
      { ...LOGGER, ...ERROR, level: 'ERROR', message: 'failed', data: { sku: 'A-17' } },
      { level: 'WARN+5', levelValue: 35_000 },
    ],
  });
});

test.each([MS / 1000, MS, MS * 1000, MS * 1e6, `${MS}000000`])(
  'reads the time %s',
  async (time) => {
    const { records, assumed } = await read([{ time, message: 'x' }]);
    expect(records[0].time).toBe(AT);
    expect(assumed.map(({ setting }) => setting)).toEqual(time === MS ? [] : ['timeUnit']);
  },
);

test('says what it assumes of numbers, and takes a choice', async () => {
  const objects = [{ time: 5000, level: 30, message: 'x' }];
  expect(await read(objects)).toMatchObject({
    records: [{ level: 'INFO', time: '1970-01-01T01:23:20.000Z' }],
    assumed: [
      { text: expect.stringContaining('pino scale: 30 is INFO') },
      { text: expect.stringContaining('seconds') },
    ],
  });
  expect(await read(objects, { levels: 'python', timeUnit: 'ms' })).toMatchObject({
    records: [{ level: 'WARN', time: '1970-01-01T00:00:05.000Z' }],
    assumed: [],
  });
});

test('keeps the name and the rank of a custom level', async () => {
  const objects = [
    { time: AT, level: 'AUDIT', level_value: 35_000, message: 'x' },
    { time: AT, levelname: 'PAY', levelno: 45, message: 'x' },
    { time: AT, level: 'odd', message: 'x' },
  ];
  expect(await read(objects)).toMatchObject({
    records: [
      { level: 'AUDIT', levelValue: 35_000 },
      { level: 'PAY', levelValue: 45_000 },
      { level: 'ODD' },
    ],
    assumed: [{ setting: 'levels', text: 'Levels of unknown rank count as INFO: ODD.' }],
  });
  expect((await read(objects, { levels: 'odd=error' })).records[2].levelValue).toBe(40_000);
});

test('shows what a program printed between its records', async () => {
  const line = JSON.stringify({ time: AT, level: 'info', msg: 'x' });
  expect(await readLog(`> npm start\n${line}\n${TRACE}\n${line}\n{"cut`)).toMatchObject({
    messages: ['> npm start', 'x', TRACE, 'x', '{"cut'],
    warnings: [],
  });
});

test('reads logfmt', async () => {
  const { records } = await readLog(`time=${AT} level=warn msg="a \\"b\\"" sku=A-17\n`);
  expect(records).toMatchObject([
    { time: AT, level: 'WARN', message: 'a "b"', data: { sku: 'A-17' } },
  ]);
});

test.each([0, 2])('reads back the OTLP that the worker sends, indented by %i', async (indent) => {
  const app = { name: 'shop', version: '1.2.0' };
  const sent = [
    record(1, { logger: 'a', app, mdc: { user: 'u' }, ndc: 'n', data: { list: [1, 1.5, true] } }),
    record(2, {
      logger: 'b',
      app,
      level: 'ERROR',
      error: { ...ERROR.error, stack: TRACE, code: 7 },
    }),
    record(3, { logger: 'a', app }),
  ];
  const request = JSON.stringify(JSON.parse(toOtlp(sent, app)), null, indent);
  expect((await readLog(request)).records).toEqual(sent);
});

test('leaving out low levels unparsed leaves out nothing that is wanted', async () => {
  const objects = [
    { level: 'info', time: AT, msg: 'low' },
    { ctx: { level: 'info' }, level: 'error', time: AT, msg: 'nested' },
    { msg: 'quoted","level":"info', level: 'error', time: AT },
    { level: 30, time: AT, msg: 'low' },
    { level: 'info', time: AT, msg: 'low' },
    { level: 50, time: AT, msg: 'number' },
    { severity: 'info', level: 'error', time: AT, msg: 'both' },
    { level: 'AUDIT', level_value: 10_000, time: AT, msg: 'low' },
    { level: 'AUDIT', level_value: 45_000, time: AT, msg: 'ranked' },
  ];
  const { messages } = await readLogs({ f: ndjson(objects) }, { leastLevel: 40_000 });
  expect(messages).toEqual(['nested', 'quoted","level":"info', 'number', 'both', 'ranked']);
});

test('reads a record that was taken out of an OTLP request', async () => {
  const attributes = [{ key: 'sku', value: { stringValue: 'A-17' } }];
  const entry = {
    timeUnixNano: `${MS}000000`,
    severityNumber: 17,
    body: { stringValue: 'failed' },
    attributes,
  };
  expect((await read([entry])).records).toMatchObject([
    { time: AT, level: 'ERROR', message: 'failed', data: { sku: 'A-17' } },
  ]);
});

test('takes a null in an OTLP request for a field that is not set', async () => {
  const entry = {
    timeUnixNano: `${MS}000000`,
    severityNumber: 17,
    severity_text: null,
    body: null,
  };
  const scopeLogs = [{ scope: { name: null }, logRecords: [entry] }];
  expect((await read([{ resourceLogs: [{ scopeLogs }] }])).records).toMatchObject([
    { time: AT, level: 'ERROR', logger: '', message: '' },
  ]);
});

const OWN = { time: AT, level: 'ERROR', message: 'failed' };

test.each([
  [
    'pino',
    `{"level":50,"time":${MS},"message":"declined","msg":"failed"}`,
    { message: 'declined' },
  ],
  ['slog', `{"time":"${AT}","level":"ERROR","msg":"failed","message":"x"}`, { message: 'x' }],
  ['winston', `{"level":"error","message":"failed","msg":"x","timestamp":"${AT}"}`, { msg: 'x' }],
  [
    'GELF',
    `{"short_message":"failed","message":"x","level":3,"timestamp":${MS / 1000}}`,
    { message: 'x' },
  ],
  [
    'ECS',
    `{"@timestamp":"${AT}","log.level":"error","message":"failed","level":2,"time":5}`,
    { level: 2, time: 5 },
  ],
  [
    'Serilog',
    `{"@t":"${AT}","@mt":"{Message}","@l":"Error","Message":"failed","Level":3}`,
    { Message: 'failed', Level: 3 },
  ],
  [
    'pino, twice',
    `{"level":50,"time":${MS},"level":"gold","time":3,"msg":"x","msg":"failed"}`,
    { 'fields.level': 'gold', 'fields.time': 3, 'fields.msg': 'x' },
  ],
  [
    'zap, twice',
    `{"level":"error","ts":${MS / 1000},"msg":"failed","msg":"x","a":{"msg":1}}`,
    { 'fields.msg': 'x', a: { msg: 1 } },
  ],
  ['logfmt, twice', `logger=shop t=${AT} level=error msg=failed level=3`, { 'fields.level': '3' }],
])("keeps a user's field of %s as data, beside the logger's own", async (_, line, data) => {
  const { records } = await readLog(line);
  expect(records).toMatchObject([OWN]);
  expect(records[0].data).toEqual(data);
});

test("takes a key that every record has for the logger's own", async () => {
  const own = { severity: 'error', event: 'failed', timestamp: AT };
  const users = { level: 'info', message: 'x', time: 12 };
  const { records } = await readLogs(
    { f: ndjson([{ ...users, ...own }, { ...users, ...own }, own]) },
    { leastLevel: 40_000 },
  );
  expect(records).toMatchObject([{ ...OWN, data: users }, OWN, OWN]);
});

test('knows the levels that Serilog leaves out or spells in its own way', async () => {
  const { records } = await read([
    { '@t': AT, '@mt': 'ERROR on shelf {Level} {{a}}', Level: 3 },
    { '@t': AT, '@mt': 'x', '@l': 'Verbose' },
    { time: AT, level: 'verbose', message: 'npm' },
  ]);
  expect(records).toMatchObject([
    { level: 'INFO', message: 'ERROR on shelf 3 {a}' },
    { level: 'TRACE' },
    { level: 'VERBOSE' },
  ]);
});

test('does not take settings that are printed as pairs for logfmt', async () => {
  expect((await readLog('port=80 level=3')).records).toMatchObject([{ unparsed: true }]);
});

test("reads Python's NaN, a comma left over, and a message in colour", async () => {
  const line = `{"time":"${AT}","level":"error","msg":"\\u001b[31mfailed\\u001b[0m","n":[NaN,-Infinity,],"s":"NaN,}",}`;
  expect((await readLog(line)).records).toMatchObject([
    { ...OWN, data: { n: ['NaN', '-Infinity'], s: 'NaN,}' } },
  ]);
});

test.each([
  ['a duration', { level: 'warn', message: 'slow', timestamp: AT }, { time: 35 }],
  ['a level', { severity: 'WARN', message: 'slow', time: AT }, { level: 3 }],
  ['a tier', { severity: 'WARN', message: 'slow', time: AT }, { level: 'gold' }],
])("keeps the logger's own where every record has %s of the user's", async (_, own, data) => {
  const { records } = await readLog(JSON.stringify({ ...data, ...own }));
  expect(records).toMatchObject([{ time: AT, level: 'WARN', message: 'slow', data }]);
});

test("keeps pino's message in a log that also has a record without one", async () => {
  const lines = [{ sku: 7 }, { message: 'hi', msg: 'sent' }];
  const { records } = await readLog(
    ndjson(lines.map((line) => ({ level: 30, time: MS, ...line }))),
  );
  expect(records[1]).toMatchObject({ message: 'sent', data: { message: 'hi' } });
});

test('takes no logger from a name or a category that few records have', async () => {
  const lines = [{ name: 'Ada' }, { category: 'shoes' }, {}];
  const own = { level: 'info', message: 'added', timestamp: AT };
  const { records } = await readLog(ndjson(lines.map((line) => ({ ...own, ...line }))));
  expect(records.map(({ logger }) => logger)).toEqual(['', '', '']);
  expect(records.map(({ data = {} }) => data)).toEqual(lines);
});

test('reads a record in JSON among text, and leaves a quoted payload in its message', async () => {
  const lines = [
    `${AT} INFO starting`,
    `${AT} INFO got`,
    '{"sku":7}',
    `${AT} INFO listening`,
    JSON.stringify({ level: 'error', time: AT, msg: 'failed' }),
  ];
  const { messages, records } = await readLog(lines.join('\n'));
  expect(messages).toEqual(['starting', 'got\n{"sku":7}', 'listening', 'failed']);
  expect(records[3].level).toBe('ERROR');
});

test('reads a key with no value in logfmt as a flag', async () => {
  const { records } = await readLog(`ts=${AT} level=warn msg="cart is slow" cached`);
  expect(records).toMatchObject([{ time: AT, message: 'cart is slow', data: { cached: true } }]);
});

test('keeps the fields that a log shipper has added', async () => {
  const log = JSON.stringify({ level: 'warn', msg: 'slow' });
  const { records } = await readLog(JSON.stringify({ log, stream: 'stdout', time: AT, pod: 'a' }));
  expect(records).toMatchObject([{ time: AT, message: 'slow', data: { pod: 'a' } }]);
});
