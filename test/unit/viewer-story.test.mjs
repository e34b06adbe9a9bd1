import { expect, test } from 'vitest';
import { LogView } from '../../src/reading/view/log-view.ts';
import { recordOf } from '../../src/reading/view/record-table.ts';
import { stepsBefore } from '../../src/reading/view/story.ts';
import { subjectOf, userOf } from '../../src/reading/view/subject.ts';
import { summaryOf } from '../../src/reading/view/summary.ts';
import { EVERYTHING } from '../../src/reading/view/view-query.ts';
import { visitsOf } from '../../src/reading/view/visits.ts';
import { record, START } from '../support/shop-session.mjs';
import { click, crash, hang, request, route, sessionOf, vital } from '../support/viewer-story.mjs';

/** Reads the records through a query, and gives what the viewer would tell of them. */
function viewOf(records, query) {
  const source = {
    async read({ table, update }) {
      for (const each of records) table.addRecord(each, JSON.stringify(each));
      update({ progress: undefined });
    },
  };
  const reading = { source, query: { ...EVERYTHING, ...query }, settings: {} };
  const view = new LogView(reading, { changed() {} });
  view.scan?.advance(Infinity);
  view.setQuery({});
  view.close();
  const subject = subjectOf(view.query, view.hits);
  const visits = visitsOf(view.scope.landmarks, subject);
  return {
    ...view,
    summary: summaryOf(view.scope, subject),
    visits: visits.map(({ vitals }) => vitals.map(({ name, value }) => `${name} ${value}`)),
  };
}

const inOrder = (...steps) => steps.map((step, second) => [second, step]);

test('a folded error counts as often as it happened, and an app keeps its own `count`', () => {
  const captured = { level: 'ERROR', logger: 'capture.errors' };
  const { errors } = viewOf([
    record(1, { ...captured, message: 'loop' }),
    record(2, { ...captured, message: 'loop (12 times in all)', data: { count: 11, total: 12 } }),
    record(3, {
      ...captured,
      message: 'loop (300 times in all)',
      data: { count: 288, total: 300 },
    }),
    record(4, { level: 'ERROR', message: 'out of stock', data: { count: 50 } }),
  ]).summary;
  expect(errors.groups.map(({ record, count }) => [record.message, count])).toEqual([
    ['loop', 300],
    ['out of stock', 1],
  ]);
  expect(errors.total).toBe(301);
});

test('each return from the cache is a visit, and the last record of an id counts', () => {
  const back = 'back-forward-cache';
  const steps = inOrder(
    vital('CLS', 0.1, 'good', 'c1'),
    vital('LCP', 4352, 'poor', 'l1'),
    vital('CLS', 0.3, 'poor', 'c1'),
    vital('LCP', 19, 'good', 'l2', back),
    vital('LCP', 25, 'good', 'l3', back),
    vital('INP', 80, 'good', 'i3', back),
  );
  const earlierRelease = inOrder(vital('LCP', 700, 'good'), vital('LCP', 900, 'good'));
  expect(viewOf(sessionOf('s1', 'ann', steps)).visits).toEqual([
    ['LCP 4352', 'CLS 0.3'],
    ['LCP 19'],
    ['LCP 25', 'INP 80'],
  ]);
  expect(viewOf(sessionOf('s1', 'ann', earlierRelease)).visits).toEqual([['LCP 900']]);
});

test.each([
  ['MDC', { mdc: [['user', 'ann']] }],
  ['text', { text: 'ann' }],
  ['release', { version: '1' }],
])(
  'a view narrowed by %s has the vitals from before the login, and no other session’s',
  (_, query) => {
    const beforeLogin = { ...vital('LCP', 100, 'good', 'a'), mdc: undefined };
    const records = [
      ...sessionOf('s1', 'ann', inOrder(beforeLogin, route('/')), { version: '1' }),
      ...sessionOf('s2', 'bob', [[9, vital('LCP', 200, 'good', 'b')]], { version: '2' }),
    ];
    const { visits, summary } = viewOf(records, query);
    expect(visits).toEqual([['LCP 100']]);
    expect(summary.users).toEqual([{ key: 'user', value: 'ann' }]);
  },
);

test("two users of one tab don't get each other's vitals", () => {
  const bobs = { ...vital('INP', 200, 'good', 'b'), mdc: { user: 'bob' } };
  const records = sessionOf('s1', 'ann', inOrder(vital('LCP', 100, 'good', 'a'), bobs));
  expect(viewOf(records, { mdc: [['user', 'ann']] }).visits).toEqual([['LCP 100']]);
});

test('a hang counts once, and a crash lies where the page was last seen', () => {
  const { summary, scope } = viewOf(
    sessionOf('s1', 'ann', [
      [13, hang(3000, false)],
      [19, hang(9000, true)],
      [33, hang(3000, false)],
      [90_000, crash(35)],
    ]),
  );
  const seconds = (time) => (time - START) / 1000;
  expect(
    summary.incidents.map(({ beat, start, end }) => [beat, seconds(start), seconds(end)]),
  ).toEqual([
    ['hang', 10, 19],
    ['hang', 30, 33],
    ['crash', 35, 35],
  ]);
  expect(seconds(scope.end)).toBe(35);
});

test("a burst of requests doesn't hide the click, and another tab's steps are left out", () => {
  const burst = Array.from({ length: 100 }, (_, n) => request('GET', `/${n}`, 200));
  const failure = { level: 'ERROR', logger: 'shop', message: 'failed' };
  const { scope } = viewOf([
    ...sessionOf('s1', 'ann', inOrder(route('/pay'), click('Pay'), ...burst, failure)),
    ...sessionOf('s2', 'ann', [[101, click('Elsewhere')]]),
  ]);
  const steps = stepsBefore(scope.rows, scope.rows.at(-1));
  expect(steps.map((row) => recordOf(row).message)).toEqual([
    'route /pay',
    'click Pay',
    'GET /98 200',
    'GET /99 200',
  ]);
});

test('a custom level keeps its name and its rank', () => {
  const records = [record(1, { level: 'AUDIT', levelValue: 35_000 }), record(2, { level: 'WARN' })];
  const levelsOf = (query) => viewOf(records, query).hits.rows.map((row) => recordOf(row).level);
  expect(levelsOf({ levels: ['WARN'] })).toEqual(['WARN']);
  expect(levelsOf({ level: { name: 'AUDIT', value: 35_000 } })).toEqual(['AUDIT']);
});

test.each([
  [{ cart: 1, userId: 17 }, '17'],
  [{ email: 'a@x', user: 'ann' }, 'ann'],
  [{ 'enduser.id': 'e-1', user: null }, 'e-1'],
  [{ userAgent: 'curl' }, undefined],
])('finds the user in %j', (mdc, user) => {
  expect(userOf(mdc)?.value).toBe(user);
});
