import fc from 'fast-check';
import { expect, test } from 'vitest';
import { routeOf, toTag } from '../../src/collector/facts/tags.js';
import { compareMoments, stamped, timesOf, unstamped } from '../../src/collector/facts/time.js';
import { significantTraits } from '../../src/collector/search/traits.js';
import { inReleaseOrder } from '../../src/collector/search/versions.js';
import { userNamesOf } from '../../src/reading/users.js';

const DAY_MS = 86_400_000;
const NOW = Date.UTC(2026, 5, 1);

test.each([
  ['a right clock', -2000, 'own'],
  ['a backlog of a month', -30 * DAY_MS, 'own'],
  ['a clock that is a minute ahead', 60_000, 'own'],
  ['a clock that is an hour ahead', DAY_MS / 24, 'arrival'],
  ['a clock that is two months behind', -60 * DAY_MS, 'arrival'],
])('%s counts at its %s time', (_, offset, counts) => {
  const record = {
    time: new Date(NOW + offset).toISOString(),
    received: new Date(NOW).toISOString(),
  };
  expect(timesOf(record).at).toBe(counts === 'own' ? NOW + offset : NOW);
});

test("a record with no arrival is no younger than its file's last write", () => {
  const atOf = (days) => timesOf({ time: new Date(NOW + days * DAY_MS).toISOString() }, NOW).at;
  expect([atOf(-400), atOf(400)]).toEqual([NOW - 400 * DAY_MS, NOW]);
});

test('stamps sort as their moments do, in any year, and give them back', () => {
  const time = fc.oneof(
    fc.integer({ min: -62_167_219_200_000, max: 253_402_300_799_999 }),
    fc.nat(2),
  );
  const moment = fc.record({ at: time, time, id: fc.nat(120).map((number) => `w:${number}`) });
  fc.assert(
    fc.property(moment, moment, (one, other) => {
      expect(stamped(one, 0) < stamped(other, 0)).toBe(compareMoments(one, other) < 0);
      expect(unstamped(stamped(one, ['é']))).toEqual({ ...one, value: ['é'] });
    }),
    { seed: 1, numRuns: 500 },
  );
});

test.each([
  [{ email: 'a@b.example', user_id: 17 }, ['17', 'a@b.example']],
  [{ 'User.Id': 'u' }, ['u']],
  [{ user: { id: 0, email: 'a@b.example', role: 'admin' } }, ['0', 'a@b.example']],
  [{ user: null, userId: '', order: 5, userAgent: 'x' }, []],
])('the MDC %j names %j', (mdc, names) => expect(userNamesOf(mdc)).toEqual(names));

test.each([
  ['https://shop.example/orders/17?tab=2#top', '/orders/:id'],
  ['/v2/users/3f2504e0-4f89-11d3-9a0c-0305e82c3301/edit', '/v2/users/:id/edit'],
  ['https://shop.example/#/cart/AB-12345?x=1', '/#/cart/:id'],
  ['https://shop.example', '/'],
])('the route of %s is %s', (url, route) => expect(routeOf(url)).toBe(route));

test('sessions that differ only by chance are given no trait, however many tags they have', () => {
  let state = 1;
  function random() {
    state = (Math.imul(state, 1_664_525) + 1_013_904_223) >>> 0;
    return state / 2 ** 32;
  }
  function draw(sessions) {
    const holders = (share) =>
      Array.from({ length: sessions }, random).filter((it) => it < share).length;
    const tags = Array.from({ length: 40 }, (_, n) => [toTag('step', `${n}`), holders(n / 50)]);
    return { sessions, tags: new Map(tags) };
  }
  const trials = Array.from({ length: 300 }, (_, n) =>
    significantTraits(draw(5 + (n % 40)), draw(100)),
  );
  expect(trials.filter((traits) => traits.length).length).toBeLessThanOrEqual(3);
});

test('of the names of a browser, only the one that separates best is given', () => {
  const counts = (sessions, ...hits) => ({
    sessions,
    tags: new Map(
      ['Safari', 'iOS', 'Safari 17 on iOS'].map((name, n) => [
        toTag('browser', name, `${n}`),
        hits[n],
      ]),
    ),
  });
  const valuesOf = (others) =>
    significantTraits(counts(20, 20, 20, 20), others).map(({ value }) => value);
  expect(valuesOf(counts(100, 0, 0, 0))).toEqual(['Safari']);
  expect(valuesOf(counts(100, 30, 20, 0))).toEqual(['Safari 17 on iOS']);
});

test.each([
  ['a device that is days behind on the new one', { old: [10, 20, 10], new: [2, 20, 19] }],
  ['an import in one go', { old: [1, 20, 20.001], new: [5, 9, 20] }],
  ['a late backlog of one that was never seen', { old: [1, 2, 20], new: [10, 20, 10] }],
  ['a fix to an old branch', { '1.9.1': [19, 20, 19], '1.10.0': [10, 20, 10] }],
])('releases keep their order despite %s', (_, days) => {
  const releases = Object.entries(days).map(([version, times]) => {
    const [first, last, arrived] = times.map((day) => day * DAY_MS);
    return { app: 'shop', version, first, last, arrived };
  });
  expect(inReleaseOrder(releases.toReversed()).map(({ version }) => version)).toEqual(
    Object.keys(days),
  );
});
