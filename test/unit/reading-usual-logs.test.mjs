// Logs as real servers write them, with the odd names that their threads and loggers have.
import { expect, test } from 'vitest';
import { readLog } from '../support/read-logs.mjs';

const AT = '2026-01-05T09:30:00.125Z';
const LOGGED = [
  ['main', 'INFO', 'com.acme.shop.Cart', 'item added'],
  ['http-nio-8080-exec-1', 'DEBUG', 'com.acme.shop.Pay', 'charge: amount=5, user=u-17'],
  ['CompactionExecutor:1', 'WARN', 'org.hibernate.SQL', '[retry] slow - 300 ms'],
  ['Peer[myid=1](0.0.0.0:2181)', 'ERROR', 'com.acme.shop.Pay$Card', 'payment failed (code 5)'],
  ['Timer 1', 'INFO', 'root', 'Started in 1.2 s'],
  ['main', 'INFO', 'o.a.c.c.C.[Tomcat].[localhost].[/]', 'Initializing'],
].map(([thread, level, logger, message]) => ({ thread, level, logger, message }));

const FIELD_OF = { t: 'thread', p: 'level', c: 'logger', C: 'logger', m: 'message' };
const FIXED = { d: '2026-01-05 09:30:00,125', F: 'Cart.java', L: '31', M: 'add' };

function write(pattern, record) {
  return pattern.replace(/%(?:-(\d+))?(\w)/g, (_, width = 0, letter) =>
    (FIXED[letter] ?? record[FIELD_OF[letter]]).padEnd(width),
  );
}

function expectedOf(pattern, record) {
  const fields = [...pattern.matchAll(/%[-\d]*([tpcCm])/g)].map(([, letter]) => FIELD_OF[letter]);
  return { time: AT, ...Object.fromEntries(fields.map((field) => [field, record[field]])) };
}

test.each([
  '%d [%t] %-5p %c - %m',
  '%d [%t] %-5p %c [] - %m',
  '%d [%t] %-5p %c %M - %m',
  '%d %-5p %c [%t] %m',
  '%d %-5p [%c] (%t) %m',
  '%d %-5p [%t] %c (%F:%L) - %m',
  '%d %-5p [%t] %c#%M:%L - %m',
  '%d [%-5p] [%t] [%c] - %m',
  '[%p] [%d] [%c] %m',
  '%d | %-5p | %t | %c | %m',
  '%d|%p|%t|%c|%m',
  '[%d %-5p] %c - %m',
  '[%d %-5p %c] %m',
  '%-5p [%t] %d %F:%L - %m',
  '[%d] %p %m (%c)',
  '[%d] %p %m (%c:%L)',
  '%d [myid:1] - %-5p [%t:%C@%L] - %m',
  '%d %-5p 4711 --- [%t] %-40c : %m',
])('recognises %j, whatever its threads and loggers are called', async (pattern) => {
  const { records } = await readLog(LOGGED.map((each) => `${write(pattern, each)}\n`).join(''));
  expect(records).toMatchObject(LOGGED.map((each) => expectedOf(pattern, each)));
});

test('takes no field from messages that only happen to look alike', async () => {
  const messages = ['[cart] added', 'paid (shop.Card)', 'a.b - c', 'done'];
  const log = messages.map((message) => `${FIXED.d} INFO ${message}\n`).join('');
  expect((await readLog(log)).messages).toEqual(messages);
});

test("dates the lines of a web server's access log", async () => {
  const request = '"POST /pay HTTP/1.1" 500 12';
  const { records } = await readLog(
    ['-', 'ann'].map((user) => `::1 - ${user} [05/Jan/2026:10:30:00 +0100] ${request}\n`).join(''),
  );
  const common = { time: '2026-01-05T09:30:00.000Z', message: request };
  expect(records).toMatchObject([common, common]);
  expect(records.map(({ mdc }) => mdc)).toEqual([
    { client: '::1' },
    { client: '::1', user: 'ann' },
  ]);
});

const FAILED = '{"level":"error","msg":"failed"}';

test.each([
  `2026-01-05T09:30:00.125000000Z stderr F ${FAILED}`,
  `${AT} ${FAILED}`,
  `web-1  | ${AT} ${FAILED}`,
  `{"events":[{"timestamp":${Date.parse(AT)},"level":"error","message":"failed"}]}`,
  `{"t":{"$date":"${AT}"},"s":"E","c":"NETWORK","msg":"failed"}`,
  `{"timestamp":"${AT}","level":"ERROR","loggerName":"a","message":"{}","arguments":["failed"]}`,
])('finds the record in %s', async (line) => {
  const { records } = await readLog(`${line}\n`);
  expect(records).toMatchObject([{ time: AT, level: 'ERROR', message: 'failed' }]);
});

test('ranks a line of text that Docker has wrapped by the level in it', async () => {
  const line = JSON.stringify({ log: 'ERROR failed\n', stream: 'stderr', time: AT });
  expect((await readLog(line)).records).toMatchObject([{ time: AT, level: 'ERROR' }]);
});

test.each(['@', '[@]'])('keeps every digit of a 64-bit id, in %s', async (frame) => {
  const ids = '"order":9007199254740993,"ids":[-9223372036854775807],"small":1000000000000000';
  const object = `{"time":1767605400125000001,"msg":"no: 9007199254740993",${ids},"share":0.12345678901234567}`;
  expect((await readLog(frame.replace('@', object))).records).toMatchObject([
    {
      time: AT,
      message: 'no: 9007199254740993',
      data: {
        order: '9007199254740993',
        ids: ['-9223372036854775807'],
        small: 1e15,
        share: expect.closeTo(0.12346, 4),
      },
    },
  ]);
});
