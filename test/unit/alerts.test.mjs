import fc from 'fast-check';
import { expect, onTestFinished, test, vi } from 'vitest';
import {
  MAX_ALERTS,
  newLog,
  OVERLAP_MS,
  withFindings,
} from '../../src/collector/alerts/alert-log.ts';
import { AlertQueue } from '../../src/collector/alerts/alert-queue.ts';
import { nextMessageSize } from '../../src/collector/alerts/pacing.ts';
import { quoteForChat } from '../../src/collector/alerts/quote.ts';
import { SharedLock } from '../../src/collector/alerts/shared-lock.ts';
import { Links } from '../../src/collector/links.ts';

const SEEDED = { seed: 24, numRuns: 200 };
const MARKUP = [
  ...['<!channel>', '<@U123>', '@here', '<https://evil.test|click>', '[x](https://evil.test)'],
  ...['www.evil.test', 'evil.com', 'evil.museum/x', 'a@evil.org', '&lt;!here&gt;'],
  ...['`', '```', '*', '\n# ', '\r', '\u2028', '\u202e', ' ', 'x'],
];
const hostile = fc
  .array(fc.constantFrom(...MARKUP), { maxLength: 8 })
  .map((parts) => parts.join(' '));

test('logged text stays one piece of code, with no mention and no address', () => {
  const property = fc.property(hostile, (text) => {
    const quoted = quoteForChat(text, 500);
    expect(quoted).toMatch(/^`[^`<>\p{Cc}\u2028\u202e]+`$/u);
    expect(quoted).not.toMatch(/@\w|:\/\/|www\.\w|evil\.(com|org|museum)|\]\(|&\w+;/);
  });
  fc.assert(property, SEEDED);
});

test.each(['src/cart.ts:12', 'cart.items is undefined', 'shop 1.2.0', 'app.js:1:7', 'a && b'])(
  '%s can be copied from a chat as it is',
  (text) => expect(quoteForChat(text)).toBe(`\`${text}\``),
);

test("a record's ids can't change or end the link to it", () => {
  const property = fc.property(hostile, hostile, (session, id) => {
    const link = new Links('https://logs.test').record({ session, id });
    expect(link).toMatch(/^https:\/\/logs\.test\/#session=[a-z\d%-]*&record=[a-z\d%-]*$/i);
    expect([...new URLSearchParams(new URL(link).hash.slice(1)).values()]).toEqual([session, id]);
  });
  fc.assert(property, SEEDED);
});

test('no minute has more than ten messages, and no alert waits 15 seconds', () => {
  const arrivalsBySecond = fc.array(fc.constantFrom(0, 0, 1, 1, 3, 40), {
    minLength: 200,
    maxLength: 200,
  });
  const property = fc.property(arrivalsBySecond, (arrivals) => {
    const [waiting, sentAt] = [[], []];
    let longestWait = 0;
    for (const [second, count] of arrivals.entries()) {
      const now = second * 1000;
      waiting.push(...Array(count).fill(now));
      for (let size; (size = nextMessageSize(waiting.length, sentAt, now)); sentAt.push(now)) {
        waiting.splice(0, size);
      }
      longestWait = Math.max(longestWait, now - (waiting[0] ?? now));
    }
    expect(longestWait).toBeLessThan(13_000);
    expect(sentAt.slice(10).filter((time, index) => time - sentAt[index] <= 60_000)).toEqual([]);
  });
  fc.assert(property, SEEDED);
});

const finding = (kind, ...keys) => ({ alert: { type: 'new', kind }, keys: [kind, ...keys] });
const found = (time, list, isCut = false) => ({ time, list, isCut });

test('a finding is news once under any of its keys, and the log stays small', () => {
  const first = withFindings(newLog('webhook', 0), found(1, [finding('a', 'record')]));
  expect(withFindings(first, found(2, [finding('a', 'record')]))).toBe(first);
  const regrouped = withFindings(first, found(3 * OVERLAP_MS, [finding('b', 'record')]));
  expect(regrouped).toMatchObject({ waiting: first.waiting, since: 2 * OVERLAP_MS });
  expect(withFindings(regrouped, found(4 * OVERLAP_MS, [])).raised).toEqual({});

  const storm = Array.from({ length: MAX_ALERTS }, (_, n) => finding(`k${n}`));
  const full = withFindings(first, found(5, storm, true));
  expect([full.waiting.length, full.isCut, full.since]).toEqual([MAX_ALERTS, true, 5]);
});

/** A store whose every step takes its turn from `pause`. */
function memoryStore(pause = async () => {}) {
  const rows = new Map();
  const step = (work) => async (argument) => {
    await pause();
    const result = work(argument);
    await pause();
    return result;
  };
  return {
    list: step(() => structuredClone([...rows.values()])),
    put: step((added) => added.forEach((row) => rows.set(row.id, structuredClone(row)))),
    remove: step((ids) => ids.forEach((id) => rows.delete(id))),
  };
}

function queueOn(store, lock, sent, pause) {
  const channel = {
    name: 'webhook',
    send: async (message) => void sent.push(message, await pause?.()),
  };
  return new AlertQueue(channel, {
    startedAt: 0,
    store,
    exclusively: (work) => lock.tryWith(work),
    find: async () => found(Date.now(), [finding('a'), finding('b')]),
    write: async ([{ kind }]) => kind,
    onError() {},
  });
}

test('three collectors send each alert once, however their steps interleave', async () => {
  const property = fc.asyncProperty(fc.scheduler(), async (scheduler) => {
    const pause = () => scheduler.schedule(Promise.resolve());
    const [alerts, locks, sent] = [memoryStore(pause), memoryStore(pause), []];
    const queues = [1, 2, 3].map(() =>
      queueOn(alerts, new SharedLock(locks, 'webhook'), sent, pause),
    );
    await scheduler.waitFor(
      Promise.all(queues.map((queue) => queue.step(true).then(() => queue.step(true)))),
    );
    // All may have yielded to each other.
    await scheduler.waitFor(queues[0].step(true));
    expect(sent.filter(Boolean)).toEqual(['a', 'b']);
  });
  await fc.assert(property, { ...SEEDED, numRuns: 100 });
});

test('an alert is not sent again when the store fails just after it went', async () => {
  const [store, sent] = [memoryStore(), []];
  let isDown = false;
  const flaky = {
    ...store,
    put: (rows) => (isDown ? Promise.reject(new Error('down')) : store.put(rows)),
  };
  const failOnce = () => void (isDown = !sent.length);
  const queue = queueOn(flaky, new SharedLock(memoryStore(), 'webhook'), sent, failOnce);
  await queue.step(true);
  expect(queue.status.problem).toBe('down');
  isDown = false;
  await queue.step(true);
  expect([sent.filter(Boolean), queue.status.problem]).toEqual([['a', 'b'], undefined]);
});

test("a slow holder keeps the lock, and a killed one's is taken within ten seconds", async () => {
  vi.useFakeTimers({ toFake: ['setInterval', 'clearInterval', 'performance'] });
  onTestFinished(() => vi.useRealTimers());
  const store = memoryStore();
  let isKilled = false;
  const holders = { ...store, put: async (rows) => isKilled || store.put(rows) };
  await new Promise((holds) => void new SharedLock(holders, 'a').tryWith(() => new Promise(holds)));
  const [other, work] = [new SharedLock(store, 'a'), vi.fn()];
  async function tryFor(seconds) {
    for (let second = 0; second < seconds; second++) {
      await vi.advanceTimersByTimeAsync(1000);
      await other.tryWith(work);
    }
  }
  await tryFor(30);
  expect(work).not.toHaveBeenCalled();
  isKilled = true;
  await tryFor(10);
  expect(work).toHaveBeenCalled();
});
