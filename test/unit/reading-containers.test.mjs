import { expect, test } from 'vitest';
import { readLog, readLogs } from '../support/read-logs.mjs';

const [FIRST, SECOND] = ['2026-01-05T09:30:00.125Z', '2026-01-05T09:30:01.000Z'];
const STACK = ['java.lang.IllegalStateException: no card', '\tat shop.Pay.charge(Pay.java:12)'];
const WITH_ERROR = { error: { name: 'java.lang.IllegalStateException', stack: STACK.join('\n') } };
const nanos = (time) => time.replace('Z', '000000Z');
const pino = (level, time, msg) => JSON.stringify({ level, time: Date.parse(time), msg });

/** What a container prints: the lines of its first record, and those of its second. */
const PRINTED = {
  JSON: [[pino(30, FIRST, 'item added')], [pino(50, SECOND, 'payment failed')]],
  'logfmt with no time': [['level=info msg="item added"'], ['level=error msg="payment failed"']],
  'text in the time of Berlin': [
    ['2026-01-05 10:30:00.125  INFO 1 --- [main] shop.Cart : item added'],
    ['2026-01-05 10:30:01.000 ERROR 1 --- [main] shop.Pay : payment failed', ...STACK],
  ],
  'text with no day': [
    ['09:30:00.125 [main] INFO  shop.Cart - item added'],
    ['09:30:01.000 [main] ERROR shop.Pay - payment failed', ...STACK],
  ],
  'text with no time': [['INFO item added'], ['ERROR payment failed', ...STACK]],
};

const halves = (line) => [line.slice(0, 9), line.slice(9)];
const docker = (log, time, stream = 'stdout') => JSON.stringify({ log, stream, time });

const ENVELOPES = {
  "Docker's file": (line, time) => docker(`${line}\n`, time),
  "Docker's file, cut": (line, time) => [
    docker(halves(line)[0], time),
    docker(`${halves(line)[1]}\n`, time),
  ],
  "Kubernetes' file": (line, time) => `${time} stdout F ${line}`,
  "Kubernetes' file, cut": (line, time) =>
    halves(line).map((half, n) => `${time} stderr ${'PF'[n]} ${half}`),
  'docker logs --timestamps': (line, time) => `${nanos(time)} ${line}`,
  'docker compose logs': (line, time) => `\x1b[36mapi-1  | \x1b[0m${nanos(time)} ${line}`,
  'kubectl logs --prefix': (line, time) => `[pod/api-1/app] ${nanos(time)} ${line}`,
};

const CASES = Object.keys(ENVELOPES).flatMap((tool) =>
  Object.keys(PRINTED).map((log) => [log, tool]),
);

test.each(CASES)('reads %s from %s', async (log, tool) => {
  const [first, second] = PRINTED[log];
  const wrap = (lines, time) => lines.flatMap((line) => ENVELOPES[tool](line, time));
  const text = [...wrap(first, FIRST), ...wrap(second, SECOND)].join('\n');
  const { records, warnings, assumed } = await readLogs({ f: text });
  expect(records).toMatchObject([
    { time: FIRST, level: 'INFO', message: 'item added' },
    { time: SECOND, level: 'ERROR', message: 'payment failed', ...(second[1] && WITH_ERROR) },
  ]);
  expect(warnings).toEqual([]);
  expect(assumed.filter(({ setting }) => setting !== 'levels')).toEqual([]);
});

test('reads each service in its own format, in the order of the lines, and keeps its name', async () => {
  const { records } = await readLog(
    [
      'Attaching to api-1, web-1',
      'api-1  | 2026-01-05 09:30:00,125 ERROR shop.Pay - payment failed',
      `web-1  | ${JSON.stringify({ level: 'info', time: SECOND, msg: 'served', path: '/' })}`,
      `api-1  | ${STACK[0]}`,
      'db     | ready for connections',
      `api-1  | ${STACK[1]}`,
      'db exited with code 0',
    ].join('\n'),
  );
  expect(records).toMatchObject([
    { message: 'Attaching to api-1, web-1' },
    { time: FIRST, message: 'payment failed', data: { container: 'api-1' }, ...WITH_ERROR },
    { time: SECOND, message: 'served', data: { container: 'web-1', path: '/' } },
    { message: 'ready for connections', data: { container: 'db' } },
    { message: 'db exited with code 0' },
  ]);
});

test('joins the parts of each stream, and keeps a last part that was never ended', async () => {
  const lines = [
    docker('one ', FIRST),
    docker('other\n', FIRST, 'stderr'),
    docker('line\n', SECOND),
    docker('next\n', SECOND),
    docker('unended', SECOND),
  ];
  expect((await readLog(lines.join('\n'))).records).toMatchObject([
    { time: FIRST, message: 'one line' },
    { time: FIRST, message: 'other' },
    { time: SECOND, message: 'next' },
    { time: SECOND, message: 'unended' },
  ]);
});

test('does not join the lines of a shipper that has taken their endings off', async () => {
  const text = `${docker('one', FIRST)}\n${docker('two', SECOND)}`;
  expect((await readLog(text)).messages).toEqual(['one', 'two']);
});

test('takes no column of a pattern for a service', async () => {
  const { records } = await readLog('ERROR | 2026-01-05 09:30:00,125 | shop.Pay | failed');
  expect(records).toMatchObject([{ level: 'ERROR', time: FIRST, message: 'failed' }]);
  expect(records[0].data).toBeUndefined();
});

test("takes off pm2's prefix", async () => {
  const { records } = await readLog(`0|api  | ${pino(30, FIRST, 'item added')}`);
  expect(records).toMatchObject([{ message: 'item added', data: { container: 'api' } }]);
});
