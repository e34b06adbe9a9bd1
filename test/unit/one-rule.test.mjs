// The rule that decides which records are given up, against servers that misbehave in seeded ways.
import fc from 'fast-check';
import { expect, test, vi } from 'vitest';
import { isSelected, markPartial } from '../../src/protocol/shipping.ts';
import { ERROR, INFO } from '../../src/record/level.ts';
import { readAnswer } from '../../src/worker/shipping/answer.ts';
import { Delivery, newRetryState } from '../../src/worker/shipping/delivery.ts';

// Skips the pauses between the rounds of a proof.
vi.stubGlobal('setTimeout', (action) => action());

const RUNS = { seed: 11, numRuns: 150 };
const statuses = fc.constantFrom(400, 401, 403, 404, 405, 408, 413, 422, 429, 500, 502, 503, 507);
const lineOf = (n, isBad) => `${JSON.stringify({ id: `w:${n}`, logger: 'shop', isBad })}\n`;
const goodLines = (count, from = 0) => Array.from({ length: count }, (_, n) => lineOf(from + n));
const isBad = (line) => line.includes('"isBad":true');

/** A log that waits for a server. `statusFor(lines)` is the server's answer, with 0 for "taken". */
function simulate(waiting, statusFor) {
  const log = { waiting, taken: new Set(), givenUp: 0, requests: 0 };
  const retry = newRetryState();
  const endpoint = {
    post(lines) {
      log.requests++;
      const status = statusFor(lines) || 200;
      if (status === 200) for (const line of lines) log.taken.add(line);
      return readAnswer(new Response('', { status }));
    },
  };
  log.tryTimes = async (times) => {
    for (let n = 0; n < times && log.waiting.length; n++) {
      const hooks = { newestLine: async () => log.waiting.at(-1), taken() {}, saveProgress() {} };
      const delivery = new Delivery(endpoint, retry, hooks);
      await delivery.run(log.waiting).catch(() => {});
      log.givenUp += delivery.rejected.count;
      log.waiting = log.waiting.filter((line) => !delivery.settled.has(line));
    }
  };
  return log;
}

test('a server that breaks, at whatever request, costs no record and few requests', () =>
  fc.assert(
    fc.asyncProperty(statuses, fc.nat(300), fc.boolean(), async (status, count, takesEmpty) => {
      let isBroken = false;
      const refusal = (lines) => isBroken && (lines.length || !takesEmpty) && status;
      const log = simulate(goodLines(count % 3), refusal);
      await log.tryTimes(1);
      isBroken = true;
      log.waiting = goodLines(count + 1, 3);
      await log.tryTimes(10);
      expect(log.waiting).toHaveLength(count + 1);
      expect(log.requests).toBeLessThan(80);
      isBroken = false;
      await log.tryTimes(1);
      expect([log.waiting, log.givenUp]).toEqual([[], 0]);
    }),
    RUNS,
  ));

test('whatever status bad records get, the good ones arrive, and in the end the bad are counted', () =>
  fc.assert(
    fc.asyncProperty(
      statuses,
      fc.array(fc.boolean(), { minLength: 1, maxLength: 40 }),
      async (status, badness) => {
        const lines = [...badness, false].map((bad, n) => lineOf(n, bad));
        const log = simulate(lines, (sent) => sent.some(isBad) && status);
        await log.tryTimes(12);
        expect(log.waiting.filter((line) => !isBad(line))).toEqual([]);
        for (let n = 0; n < 8; n++) {
          log.waiting.push(lineOf(100 + n));
          await log.tryTimes(5);
        }
        expect([log.waiting, log.givenUp]).toEqual([[], lines.filter(isBad).length]);
        expect(lines.filter((line) => !isBad(line) && !log.taken.has(line))).toEqual([]);
      },
    ),
    RUNS,
  ));

test.each([
  ['every other request', (turn) => turn % 2],
  ['two requests in three', (turn) => turn % 3],
  ['one request in three', (turn) => !(turn % 3)],
  ['three requests in six', (turn) => turn % 6 < 3],
  ['three requests in four', (turn) => turn % 4],
])('a server that refuses %s costs no record', async (_, refuses) => {
  for (const status of [400, 404, 413, 500, 503]) {
    for (let turn = 0, start = 0; start < 6; start++, turn = start) {
      const log = simulate(goodLines(50), () => refuses(turn++) && status);
      await log.tryTimes(200);
      expect([log.taken.size, log.givenUp]).toEqual([50, 0]);
    }
  }
});

test('a server that refuses by chance costs no record', () =>
  fc.assert(
    fc.asyncProperty(statuses, fc.infiniteStream(fc.noBias(fc.boolean())), async (status, coin) => {
      const log = simulate(goodLines(200), () => coin.next().value && status);
      await log.tryTimes(200);
      expect([log.taken.size, log.givenUp]).toEqual([200, 0]);
    }),
    RUNS,
  ));

test('sampling takes its share of sessions, a larger share includes a smaller, and errors pass', () => {
  const sessions = Array.from({ length: 20_000 }, (_, n) => n.toString(36).padStart(12, 'k'));
  const sampled = (sample, level = INFO) =>
    sessions.filter((session) => isSelected({ session, level }, { sample }));
  for (const share of [0, 0.01, 0.1, 0.5, 1]) {
    expect(sampled(share).length / sessions.length).toBeCloseTo(share, 2);
  }
  const half = new Set(sampled(0.5));
  expect(sampled(0.1).filter((session) => !half.has(session))).toEqual([]);
  expect(sampled(0, ERROR)).toEqual(sessions);
});

test('only the records of a session that is held back are marked as partial', () => {
  const lineIn = (session) => `${JSON.stringify({ message: ',"session":"other"', session })}\n`;
  const isMarked = (session, spec) => !!JSON.parse(markPartial(lineIn(session), spec)).partial;
  expect(isMarked('a', {})).toBe(false);
  expect(isMarked('a', { level: INFO.value })).toBe(false);
  expect(isMarked('a', { level: ERROR.value })).toBe(true);
  for (const session of 'abcdefghij') {
    const spec = { sample: 0.5 };
    expect(isMarked(session, spec)).toBe(!isSelected({ session, level: INFO }, spec));
  }
});
