import { expect, test } from 'vitest';
import { recordOf } from '../../src/reading/view/record-table.ts';
import { stepsBefore } from '../../src/reading/view/steps.ts';
import { userOf } from '../../src/reading/view/subject.ts';
import { coveredBy, summaryOf } from '../../src/reading/view/summary.ts';
import { visitsOf } from '../../src/reading/view/visits.ts';
import { viewOfRecords } from '../support/log-view.mjs';
import { record, START } from '../support/shop-session.mjs';
import { click, crash, hang, request, route, sessionOf, vital } from '../support/viewer-story.mjs';

/** Reads the records through a query, and gives what the viewer would tell of them. */
function viewOf(records, query) {
  const view = viewOfRecords(records, query);
  const rows = view.scope.rows.filter(coveredBy(view));
  const events = view.scope.events.filter(coveredBy(view));
  return {
    ...view,
    covered: rows.map((row) => recordOf(row).message),
    summary: summaryOf(rows, events),
    visits: visitsOf(events).map(({ vitals }) =>
      vitals.map(({ name, value }) => `${name} ${value}`),
    ),
  };
}

function stepsToLast(steps) {
  const { rows } = viewOf(sessionOf('s1', 'ann', steps)).scope;
  return stepsBefore(rows, rows.at(-1)).map((row) => recordOf(row).message);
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
  expect(errors.groups.map(({ row, count }) => [recordOf(row).message, count])).toEqual([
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
    summary.incidents.map(({ kind, start, end }) => [kind, seconds(start), seconds(end)]),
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

test('a failure that two places log counts once, also where one folds its repeats', () => {
  const error = {
    name: 'TypeError',
    message: 'no cart',
    stack: 'TypeError: no cart\n at a.js:1:2',
  };
  const boundary = { level: 'ERROR', logger: 'react', message: 'render failed', error };
  const captured = { ...boundary, logger: 'capture.console', message: 'no cart' };
  const folded = { ...captured, message: 'no cart (3 times in all)', data: { count: 2, total: 3 } };
  const { errors } = viewOf([
    ...sessionOf('s1', 'ann', inOrder(boundary, captured, boundary, boundary, folded)),
    ...sessionOf('s2', 'bob', [[9, captured]]),
  ]).summary;
  expect(errors.total).toBe(4);
});

test("a user's summary has their visit from its start, and nothing of others", () => {
  const says = (message, user) => ({
    level: 'ERROR',
    logger: 'shop',
    message,
    mdc: user && { user },
  });
  const ofServer = (message, user) => record(20, { ...says(message, user), id: '', session: '' });
  const { covered, summary } = viewOf(
    [
      ...sessionOf('s1', 'ann', inOrder(says('early'), says('hers', 'ann'), says('his', 'bob'))),
      ...sessionOf('s2', 'bob', [[9, says('elsewhere')]]),
      ...[ofServer('served', 'ann'), ofServer('for bob', 'bob'), ofServer('for nobody')],
    ],
    { mdc: [['user', 'ann']] },
  );
  expect(covered).toEqual(['early', 'hers', 'served']);
  expect(summary.errors.total).toBe(3);
});

test.each([
  [
    'after a click',
    [
      [50, request('GET', '/old', 200)],
      [51, click('Ann')],
    ],
    ['click Ann'],
  ],
  ['after the Back button', [[9, request('GET', '/old', 500)]], []],
])("the steps have the requests of a router's loader, %s", (_, before, expected) => {
  const steps = stepsToLast([
    [0, route('/users')],
    ...before,
    [52, request('GET', '/api/user', 200)],
    [52, request('GET', '/api/orders', 404)],
    [53, route('/users/1')],
    ...[1, 2, 3].map((n) => [54, request('GET', `/avatar/${n}`, 200)]),
    [55, { level: 'ERROR', logger: 'shop', message: 'failed' }],
  ]);
  expect(steps).toEqual([
    ...['route /users', ...expected, 'GET /api/user 200', 'GET /api/orders 404'],
    ...['route /users/1', 'GET /avatar/2 200', 'GET /avatar/3 200'],
  ]);
});
