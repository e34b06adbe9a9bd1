import { expect, onTestFinished, test, vi } from 'vitest';
import { openLogs } from '../../src/reading/open-logs.ts';
import { ndjson } from '../support/ndjson.mjs';
import { readLog, readLogs } from '../support/read-logs.mjs';
import { record } from '../support/shop-session.mjs';

const at = (second) => new Date(Date.UTC(2026, 0, 5, 9, 30, second)).toISOString();

test.each([
  [
    'uWSGI',
    '[pid: 7|app: 0|req: 1/1] 10.0.0.1 () {34 vars} [Mon Jan  5 09:30:0# 2026] GET /cart',
    '[pid: 7|app: 0|req: 1/1] 10.0.0.1 () {34 vars} GET /cart',
  ],
  ['glog', 'I0105 09:30:0#.000123    7 cart.go:12] added', '7 cart.go:12] added'],
  ['glog with a year', 'I20260105 09:30:0#.000123 7 cart.cc:12] added', '7 cart.cc:12] added'],
  ['IIS, W3C', '2026-01-05 09:30:0# 10.0.0.1 GET /cart - 443', '10.0.0.1 GET /cart - 443'],
  ['IIS, with tabs', '2026-01-05\t09:30:0#\t10.0.0.1\tGET', '10.0.0.1\tGET'],
  ['IIS, its own', '10.0.0.1, -, 05/01/2026, 9:30:0#, W3SVC1, GET', '10.0.0.1, -, W3SVC1, GET'],
  ['Redis', '1:M 05 Jan 2026 09:30:0#.000 * Ready', '1:M * Ready'],
  ['Gin', '[GIN] 2026/01/05 - 09:30:0# | 200 | GET', expect.stringContaining('200 | GET')],
  ['syslog', '<34>1 2026-01-05T10:30:0#+01:00 web su - failed', '<34>1 web su - failed'],
  ['Squid', '176760540#.000 12 10.0.0.1 TCP_MISS/200', '12 10.0.0.1 TCP_MISS/200'],
  ['a load balancer', 'https 2026-01-05T09:30:0#.000000Z app/shop 200', 'https app/shop 200'],
  ['CSV', '"7","2026-01-05 09:30:0#","added"', '"7","added"'],
])('takes the time of %s, and leaves the rest as text', async (_, line, message) => {
  const text = [1, 2].map((second) => line.replace('#', second)).join('\n');
  const { records } = await readLog(text);
  expect(records).toMatchObject([1, 2].map((second) => ({ time: at(second), message })));
  expect(records.some(({ unparsed }) => unparsed)).toBe(false);
});

test('gives such a line its level and its stack, and leaves other lines their own rows', async () => {
  const stack = 'Traceback (most recent call last):\n  File "a.py", line 3\nTypeError: no card';
  const { records } = await readLog(`E0105 09:30:01.000000 7 pay.py:3] failed\n${stack}\nbye`);
  expect(records).toMatchObject([
    { time: at(1), level: 'ERROR', error: { name: 'TypeError', stack } },
    { time: at(1), message: 'bye', unparsed: true },
  ]);
});

test('does not date a line by a time that it only mentions', async () => {
  const plain = 'starting\nloading\nnext backup at 2031-02-03 04:05:06\ntook 00:00:05\nready';
  expect((await readLog(plain)).records.map(({ time }) => time.slice(0, 4))).toEqual(
    Array(5).fill('2026'),
  );
  const lines = [1, 2, 3].map((n) => `${at(n)} INFO shop.Db - query`);
  const { records } = await readLog(`${lines.join('\n')}\nWHERE t > 2020-01-01 00:00:00`);
  expect(records).toHaveLength(3);
});

const NEWEST_FIRST = {
  'an array': (seconds) =>
    JSON.stringify(
      seconds.map((n) => ({ timestamp: at(n), textPayload: `${n}` })),
      null,
      2,
    ),
  text: (seconds) =>
    seconds.map((n) => `${at(n)} ERROR shop - ${n}\nError: ${n}\n\tat a (a.js:1:1)\n`).join(''),
  "logspool's own": (seconds) =>
    ndjson(seconds.map((n) => record(n, { time: at(n), message: `${n}` }))),
};

test.each(Object.keys(NEWEST_FIRST))('merges %s that has its newest record first', async (kind) => {
  const all = Array.from({ length: 3000 }, (_, n) => n);
  const { messages } = await readLogs({
    cloud: NEWEST_FIRST[kind](all.filter((n) => n % 2).reverse()),
    other: NEWEST_FIRST.text(all.filter((n) => n % 2 === 0)),
  });
  expect(messages).toEqual(all.map(String));
});

test('leaves a log alone in which only a few records are out of order', async () => {
  const seconds = [2, 1, 3, 4, 6, 5, 7];
  expect((await readLog(NEWEST_FIRST.text(seconds))).messages).toEqual(seconds.map(String));
});

test('a record keeps its position under every setting', async () => {
  const text = `banner\n${NEWEST_FIRST.text([1, 2])}`;
  const files = { 'app.log': text, 'app.log.1': text };
  const inBoth = [1, 2, 5].concat([1, 2, 5].map((line) => 2 ** 32 + line));
  for (const settings of [{}, { shift: '-2h' }, { pattern: '%d{ISO8601}Z %m%n' }]) {
    expect((await readLogs(files, { settings: { '*': settings } })).positions).toEqual(inBoth);
  }
});

test('a stack that is written 400 ms after its line is part of the same record', async () => {
  vi.useFakeTimers({ toFake: ['Date'] });
  onTestFinished(() => vi.useRealTimers());
  const pause = new Uint8Array();
  async function* follow() {
    yield* [pause, Buffer.from(`${at(1)} ERROR shop - failed\n`), pause];
    vi.advanceTimersByTime(400);
    yield* [pause, Buffer.from('Error: no card\n\tat pay (a.js:1:1)\n'), pause];
    vi.advanceTimersByTime(1000);
    yield pause;
    await new Promise(() => {});
  }
  const { batches } = await openLogs([{ name: 'app.log', size: 0, async *bytes() {}, follow }]);
  let records = [];
  for await (const batch of batches) if ((records = batch.records).length) break;
  expect(records).toMatchObject([{ message: 'failed', error: { message: 'no card' } }]);
});

test('is not misled by the lines with which a program begins its log', async () => {
  const glog = await readLog(
    'Log file created at: 2026/01/05 09:29:59\nLog line format: [IWEF]mmdd\nI0105 09:30:01.000000 7 a.go:1] a\nW0105 09:30:02.000000 7 a.go:1] b',
  );
  expect(glog.records.slice(2)).toMatchObject([
    { time: at(1), level: 'INFO' },
    { time: at(2), level: 'WARN' },
  ]);
  const requests = [1, 2].map((n) => `[pid: 7] 10.0.0.1 [Mon Jan  5 09:30:0${n} 2026] GET /`);
  const uwsgi = await readLog(['compiled on 19 May 2023 13:59:29', ...requests].join('\n'));
  expect(uwsgi.records.map(({ time }) => time)).toEqual([at(1), at(1), at(2)]);
});

test.each([
  'I, [2026-01-05T09:30:01.000000 #7]  INFO -- : added',
  "finished: '2026-01-05T09:30:01Z'",
])('leaves no hole where the time is no column: %s', async (line) => {
  expect((await readLog(line)).records).toMatchObject([{ time: at(1), message: line }]);
});

test('reads a zone that a line names by its city', async () => {
  const { records, assumed } = await readLog('[05-Jan-2026 10:30:01 Europe/Berlin] added', {
    zone: '',
  });
  expect(records).toMatchObject([{ time: at(1), message: 'added' }]);
  expect(assumed).toEqual([]);
});

test.each([
  ['[Mon Jan 05 09:30:01.000000 2026] [core:error] [pid 7] failed', 'ERROR'],
  ['[Mon Jan 05 09:30:01.000000 2026] [php:warn] [pid 7] an error page', 'WARN'],
  ['Jan  5 09:30:01 web sshd[7]: error: no key', 'ERROR'],
  ['Jan  5 09:30:01 web shop[7]: sent the error page', 'INFO'],
  ['Jan  5 09:30:01 web shop[7]: done with no error: 3 items', 'INFO'],
])('takes a level in lower case only where it is a label: %s', async (line, level) => {
  expect((await readLog(line)).records).toMatchObject([{ level }]);
});

test('turns round three lines that go back by seconds, but not by milliseconds', async () => {
  const read = (times) => readLog(times.map((time, n) => `${time} INFO line ${n}`).join('\n'));
  expect((await read([at(9), at(5), at(1)])).messages).toEqual(['line 2', 'line 1', 'line 0']);
  const jitter = ['003', '002', '001'].map((ms) => at(1).replace('000', ms));
  expect((await read(jitter)).messages).toEqual(['line 0', 'line 1', 'line 2']);
});
