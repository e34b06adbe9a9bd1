import fc from 'fast-check';
import { describe, expect, test } from 'vitest';
import { kindOf, occurrenceOf, sampleOf } from '../../src/collector/kinds/index.ts';
import { trueCount } from '../corpus/true-count.mjs';

const SITE = 'https://shop.test';
const CHROME_FRAME = `    at submit (${SITE}/assets/pay-B7xk2Qd1.js:1:17)`;

const record = (fields) => ({
  id: 'w:1',
  time: '2026-01-05T09:30:00.000Z',
  level: 'ERROR',
  logger: 'shop',
  message: 'failed',
  session: 's',
  ...fields,
});
const idOf = (fields, maps) => occurrenceOf(record(fields)) && kindOf(record(fields), maps).id;
const withError = (error) => idOf({ error });
const withData = (data) => idOf({ data });
const withFields = (fields) => idOf(fields);
const request = (method, url, status) => ({
  name: 'AxiosError',
  message: 'no',
  method,
  url,
  status,
});
const withUrl = (url) => withError(request('GET', url, 500));
const reactError = (n) =>
  `Minified React error #${n}; visit https://react.dev/errors/${n} for more`;
const safariText = (code) => `undefined is not an object (evaluating '${code}')`;
const reading = (key) => `Cannot read properties of undefined (reading '${key}')`;

const groupOf = ({ name = 'TypeError', message = 'no card', frame = CHROME_FRAME }) =>
  withError({ name, message, stack: `${name}: ${message}\n${frame}` });
const withMessage = (message) => groupOf({ message });
const inFile = (path) => groupOf({ frame: `    at submit (${SITE}${path}:1:17)` });
const atFrame = (frame) => groupOf({ frame });

test.each([
  [withMessage, 'order 17 failed after 1.5 s', 'order 9001 failed after 30 s'],
  [withMessage, 'balance is 1,200.50', 'balance is -3'],
  [withMessage, 'no user u-17', 'no user u-4096'],
  [
    withMessage,
    'no cart 6f1c2a9e-77b0-4c1d-9a55-0b1de2f3a4c5',
    'no cart ABCDEFAB-CDEF-4ABC-8ABC-ABCDEFABCDEF',
  ],
  [withMessage, 'no object deadbeefcafe', 'no object 507f1f77bcf8'],
  [withMessage, 'bad token xKqWzRtPmNbV', 'bad token V1StGXR8_Z5jdHi6B'],
  [withMessage, 'no session kxvqpzua', 'no session k3v9x2p1'],
  [withMessage, '订单17失败', '订单9001失败'],
  [withMessage, 'no account ann@shop.test', 'no account bob.b@mail.example'],
  [withMessage, 'stale since 2026-01-05T09:30:00.125Z', 'stale since 2027-11-30T23:01:02Z'],
  [withMessage, 'GET /orders/17/items?page=2 failed', 'GET /orders/4096/items?page=last failed'],
  [withMessage, 't is not a function', 'Qe is not a function'],
  [
    withMessage,
    `Failed to fetch dynamically imported module: ${SITE}/assets/Cart-B7xk2Qd1.js`,
    `Failed to fetch dynamically imported module: ${SITE}/assets/Cart-Zq-wErtY.js`,
  ],
  [inFile, '/assets/index-B7x_k2Qd.js', '/assets/index-abcdwxyz.js?v=3'],
  [inFile, '/static/js/main.3f2a1b9c.chunk.js', '/static/js/main.deadbeef.chunk.js'],
  [inFile, '/chunk-7QKX2M4A.js', '/chunk-ZZWXYQPL.js'],
  [inFile, '/_next/pages/%5Bid%5D-ab12cd34.js', '/_next/pages/[id]-99ffee00.js'],
  [inFile, '/v1.2.0/app.js', '/v1.3.0/app.js'],
  [inFile, '/_nuxt/B7xk2Qd1.js', '/_nuxt/Zq-wErtY.js'],
  [inFile, '/_nuxt/B7xk2Qd1.js', '/_nuxt/dxUoqlWa.js'],
  [atFrame, CHROME_FRAME, `submit@${SITE}/assets/pay-Zq-wErtY.js:2:9000`],
  [atFrame, CHROME_FRAME, `    at async Cart.submit (${SITE}/assets/pay-B7xk2Qd1.js:1:17)`],
  [atFrame, `    at t (${SITE}/app.js:1:17)`, `    at Qe (${SITE}/app.js:1:99)`],
  [withMessage, 'no user user7', 'no user user4096'],
  [withMessage, 'no stock of SKU1234', 'no stock of SKU9'],
  [withMessage, reading('u-17'), reading('42')],
  [withMessage, reading('total'), "undefined is not an object (evaluating 'Qe.cart.total')"],
  [withMessage, reading('total'), `can't access property "total", t.cart is undefined`],
  [
    withMessage,
    'e.pay is not a function',
    "n.pay is not a function. (In 'n.pay(r)', 'n.pay' is 3)",
  ],
  [withMessage, '(0 , r.Ab) is not a function', '(0 , n.zQ) is not a function'],
  [
    withMessage,
    "Cannot access 't' before initialization",
    "Cannot access 'Xe1' before initialization",
  ],
  [
    withMessage,
    "Cannot destructure property 'id' of 't' as it is undefined.",
    "Cannot destructure property 'id' of 'Ze' as it is undefined.",
  ],
  [withMessage, 'Class constructor Xe cannot be invoked', 'Class constructor t cannot be invoked'],
  [withMessage, "Cannot delete property 'a' of #<Xe>", "Cannot delete property 'a' of #<t>"],
  [withMessage, "Bad thing (near '...e.a(t)...')", "Bad thing (near '...n.a(r)...')"],
  [(name) => groupOf({ name }), 'Xe', 't'],
  [
    atFrame,
    `onUpdate:modelValue@${SITE}/app.js:1:2`,
    `    at onUpdate:modelValue (${SITE}/app.js:1:2)`,
  ],
  [withUrl, `${SITE}/api/orders/17?full=1`, '/api/orders/6f1c2a9e-77b0-4c1d-9a55-0b1de2f3a4c5/'],
  [withMessage, 'Cannot read private member #e from it', 'Cannot read private member #Xe from it'],
  [withFields, { message: 'failed: t is not iterable' }, { message: 'failed: Qe is not iterable' }],
  [withError, safariText('t.cart[e].total'), safariText('Xe1.cart[n].total')],
  [withError, { problem: 'quota' }, { problem: 'quota', loggedBefore: true }],
  [withUrl, '/api/coupons/zxognitw7', '/api/coupons/qbthpycart'],
  [withUrl, '/api/users/ann%40shop.test', '/api/users/u-17'],
  [
    withError,
    { code: '23505', message: 'row 1 exists' },
    { code: '23505', message: 'row 2 exists' },
  ],
  [withData, { order: 1, name: 'Ann' }, { order: 2, name: 'Bob' }],
  [withFields, { app: { name: 'shop', version: '1' } }, { app: { name: 'shop', version: '2' } }],
  [withFields, {}, { message: 'failed (30 times in all)', data: { count: 29, total: 30 } }],
  [
    withFields,
    { data: { fingerprint: 'pay' } },
    { data: { fingerprint: 'pay' }, logger: 'cart', error: { message: 'other' } },
  ],
  [
    withFields,
    { error: request('GET', '/api/cart', 500) },
    { logger: 'capture.network', data: { method: 'GET', url: `${SITE}/api/cart`, status: 500 } },
  ],
  [
    withFields,
    { error: { name: 'TypeError', message: 'no', stack: `    at ${SITE}/worker.js:1:2` } },
    {
      logger: 'capture.errors',
      message: 'Uncaught TypeError: no',
      data: { type: 'uncaught', url: `${SITE}/worker.js`, line: 1, column: 2 },
    },
  ],
])('pair %# is one kind', (groupFor, one, other) => {
  expect(groupFor(one), `${one} | ${other}`).toBe(groupFor(other));
});

test.each([
  [withMessage, 'order 17 failed', 'order 17 is missing'],
  [withMessage, "Cannot read undefined (reading 'total')", "Cannot read undefined (reading 'id')"],
  [withMessage, 'getUserByID is not a function', 'toHTMLString is not a function'],
  [withMessage, 'failed with ECONNRESET', 'failed with ETIMEDOUT'],
  [withMessage, 'GET /orders/17 failed', 'GET /users/17 failed'],
  [withMessage, '订单17失败', '用户17不存在'],
  [(name) => groupOf({ name }), 'TypeError', 'RangeError'],
  [(name) => groupOf({ name }), 'HTTPError', 'URIError'],
  [inFile, '/assets/pay-B7xk2Qd1.js', '/assets/cart-B7xk2Qd1.js'],
  [inFile, '/cart/index.js', '/admin/index.js'],
  [atFrame, CHROME_FRAME, CHROME_FRAME.replace('submit', 'refund')],
  [withMessage, reactError(185), reactError(301)],
  [withMessage, 'NG0201', 'NG0203'],
  [withMessage, 'NG0201: no provider', 'NG0203: no provider'],
  [withMessage, '[Immer] minified error nr: 4', '[Immer] minified error nr: 9'],
  [withMessage, reading('address1'), reading('sha256')],
  [withMessage, reading('address1'), reading('address2')],
  [withMessage, reading('x'), reading('y')],
  [withMessage, 'address1 is required', 'address2 is required'],
  [withMessage, 'sha256 is unknown', 'utf8 is unknown'],
  [withMessage, 'HTTP 404', 'HTTP 500'],
  [withMessage, 'socket closed with code 1006', 'socket closed with code 1011'],
  [withUrl, '/api/orders/17', '/api/users/17'],
  [withUrl, '/api/v1/orders', '/api/v2/orders'],
  [withError, request('GET', '/api/cart', 500), request('GET', '/api/cart', 404)],
  [withError, request('GET', '/api/cart', 500), request('POST', '/api/cart', 500)],
  [withError, request('GET', '/api/cart'), request('GET', '/api/user')],
  [withError, { code: 23505 }, { code: 42501 }],
  [withError, { error: 'invalid_grant' }, { error: 'access_denied' }],
  [withError, { error: { message: 'no card' } }, { error: { message: 'no stock' } }],
  [withError, { errors: [{ message: 'no card' }] }, { errors: [{ message: 'no stock' }] }],
  [withError, { problem: 'quota' }, { problem: 'login' }],
  [withError, 'no card', 'no stock'],
  [withError, safariText('t.cart.total'), safariText('t.user.name')],
  [withMessage, 'id is required', 'to is required'],
  [withData, { detail: 'Not found.' }, { detail: 'Throttled.' }],
  [withError, { message: 'no', cause: { message: 'a card' } }, { message: 'no', cause: 'stock' }],
  [withData, { code: 'PGRST116' }, { code: 'PGRST301' }],
  [withData, { message: 'no card' }, { message: 'no stock' }],
  [withData, { err: { message: 'no card' } }, { err: { message: 'no stock' } }],
  [withData, { fingerprint: 'pay-1' }, { fingerprint: 'pay-2' }],
  [withFields, { error: {}, message: 'no card' }, { error: {}, message: 'no stock' }],
  [withFields, { app: { name: 'shop' } }, { app: { name: 'admin' } }],
])('pair %# is two kinds', (groupFor, one, other) => {
  expect(groupFor(one), `${one} | ${other}`).not.toBe(groupFor(other));
});

test('a record with no error is grouped by its logger and message, and only from ERROR up', () => {
  const group = (fields) => idOf(fields);
  expect(group({ message: 'order 1 failed' })).toBe(group({ message: 'order 2 failed' }));
  expect(group({ logger: 'shop.pay' })).not.toBe(group({ logger: 'shop.cart' }));
  expect(group({ level: 'WARN' })).toBeUndefined();
  expect(group({ error: { name: 7, message: {}, stack: [] } })).toMatch(/^[\da-f]{16}$/);
});

test('a hang counts once, whether it has one record or two', () => {
  const group = (level, fields) =>
    idOf({ level, logger: 'capture.health', data: { type: 'hang', ...fields } });
  const hang = group('ERROR', { ended: false });
  expect(hang).toBeDefined();
  expect(group('WARN', { ended: true })).toBeUndefined();
  expect(group('WARN', { ended: true, alone: true })).toBe(hang);
});

test('an HTTP error is titled with its method, route and status', () => {
  const titleOf = (error) => kindOf(record({ error })).message;
  expect(titleOf(request('PUT', `${SITE}/api/orders/17?a=1`, 409))).toBe('PUT /api/orders/:id 409');
  expect(titleOf(request('GET', '/api/cart', 0))).toBe('GET /api/cart failed');
});

test.each(['path', 'endpoint'])("an app's own HTTP error may have its route as `%s`", (key) => {
  const error = { message: 'failed', stack: CHROME_FRAME, status: 404, [key]: '/orders/17' };
  expect(kindOf(record({ error })).message).toBe('/orders/:id 404');
});

test.each([
  ['TimeoutError', 'signal timed out', 'The operation timed out.'],
  ['AbortError', 'signal is aborted without reason', 'The operation was aborted. '],
])("a signal's %s is one kind in each browser, though it has no stack", (name, one, other) => {
  expect(withError({ name, message: one })).toBe(withError({ name, message: other }));
  expect(withError({ name, message: one })).not.toBe(withError({ name, message: 'no lock' }));
});

describe('noise', () => {
  const EXTENSION = '    at run (chrome-extension://abcdefgh/content.js:1:2)';
  const WRAPPER = `    at Object.apply (${SITE}/app.js:1:2)`;
  const stackOf = (message, ...frames) => ({
    error: { name: 'TypeError', message, stack: frames.join('\n') },
  });

  test.each([
    ['extension', stackOf('no', EXTENSION)],
    ['extension', stackOf('no', 'run@moz-extension://abc/content.js:1:2')],
    ['extension', stackOf('no', 'run@webkit-masked-url://hidden/:1:2')],
    ['extension', stackOf('Failed to fetch', WRAPPER, EXTENSION)],
    ['extension', { logger: 'capture.errors', data: { type: 'csp', blocked: 'chrome-extension' } }],
    ['cross-origin', { logger: 'capture.errors', message: 'Uncaught Script error.' }],
    [
      'cross-origin',
      {
        logger: 'capture.errors',
        message: 'Uncaught Script error. (3 times in all)',
        data: { type: 'uncaught', url: 'https://ads.test/a.js', line: 0, column: 0, count: 2 },
      },
    ],
    ['cancelled', { error: { name: 'TypeError', message: 'Load failed', cancelled: true } }],
    ['crawler', { browser: 'Googlebot (crawler)' }],
    [undefined, { browser: 'Chrome 140 on Linux' }],
    [undefined, stackOf('no', CHROME_FRAME, EXTENSION)],
    [undefined, stackOf('Failed to fetch', EXTENSION, WRAPPER, CHROME_FRAME)],
  ])('case %# is %s', (noise, fields) => {
    expect(kindOf(record(fields)).noise).toBe(noise);
    expect(occurrenceOf(record(fields)).noise).toBe(noise);
  });

  test("a crawler's errors don't add to those of people", () => {
    expect(idOf({ browser: 'Googlebot (crawler)' })).not.toBe(idOf({}));
  });
});

describe('counts', () => {
  const error = { name: 'TypeError', message: 'no', stack: CHROME_FRAME };
  const logged = (logger, times, fields) => Array(times).fill(record({ logger, error, ...fields }));
  const folded = (logger, count, total) =>
    record({ logger, error, message: `failed (${total} times in all)`, data: { count, total } });

  test.each([
    [500, [...logged('capture.errors', 1), folded('capture.errors', 499, 500)]],
    [5, logged('shop', 5)],
    [1, [...logged('capture.console', 1), ...logged('react', 1)]],
    [
      30,
      [...logged('capture.console', 1), ...logged('react', 30), folded('capture.console', 29, 30)],
    ],
    [2, [...logged('capture.console', 1), ...logged('react', 1, { session: 'other' })]],
    [2, [...logged('cart', 1), ...logged('pay', 1, { error: { ...error, stack: 'a@/b.js:1:2' } })]],
    [1, [...logged('shop', 1), ...logged('shop', 1, { error: { ...error, loggedBefore: true } })]],
    [
      1,
      Object.entries({ react: 'object', 'capture.console': '[REDACTED]' }).map(([logger, value]) =>
        record({ logger, error: { ...error, message: `see ${SITE}/31?args[]=${value} for more` } }),
      ),
    ],
    [1, logged('shop', 1, { data: { count: 40, total: 90 } })],
    [1, [folded('shop', -3, 1)]],
    [1, ['shop', 'capture.errors'].map((logger) => record({ logger, error: { code: 7 } }))],
  ])('case %# counts %i', (count, records) => {
    expect(trueCount(records)).toBe(count);
  });
});

describe('with maps', () => {
  /** An error whose frames are at the lines of these sources that hold `//!`. */
  function kindAt(sources, message = reading('name'), fields = {}) {
    const stack = sources.map((_, n) => `    at t (${SITE}/app.js:${n + 1}:1)`).join('\n');
    const resolve = ({ line }) => {
      const [source, text, isIgnored] = sources[line - 1];
      const lines = text.split('\n');
      const sourceLines = lines.map((it) => it.replace('//!', ''));
      const marked = lines.findIndex((it) => it.includes('//!'));
      return { source, line: marked + 1, column: 1, name: null, sourceLines, isIgnored };
    };
    return kindOf(record({ error: { name: 'TypeError', message, stack }, ...fields }), { resolve });
  }
  const idIn = (text, message) => kindAt([['src/a.js', text]], message).id;
  const CART = 'function Cart() {\n  show(user.name); //!\n}';

  test.each([
    `import 'x';\n\nfunction Other() {\n  show(user.name);\n}\n${CART}`,
    'function Cart() {\n  log();\n  if (user) {\n    show( user.name ) //!\n  }\n}',
    'export const Cart = memo(({\n  user,\n}: Props) => {\n  show(user.name); //!\n});',
  ])('a kind outlasts the edit %j', (edited) => {
    expect(idIn(edited)).toBe(idIn(CART));
  });

  test.each([
    CART.replace('Cart', 'Menu'),
    CART.replace('user', 'seller'),
    'function Cart() {\n  show(user.name);\n  next();\n  show(user.name); //!\n}',
  ])('the same message at %j is another kind', (other) => {
    expect(idIn(other)).not.toBe(idIn(CART));
  });

  test("an engine's wording doesn't matter, but the app's own and the property do", () => {
    expect(idIn('pad(n); //!', 'Invalid count')).toBe(idIn('pad(n); //!', 'count is negative'));
    expect(idIn('a[key]; //!', reading('red'))).toBe(idIn('a[key]; //!', reading('blue')));
    expect(idIn('a.b.c; //!', reading('b'))).not.toBe(idIn('a.b.c; //!', reading('c')));
    const assertion = 'throw new TypeError(why); //!';
    expect(idIn(assertion, 'no card')).not.toBe(idIn(assertion, 'no stock'));
  });

  test.each([
    'function assertDefined(it) {\n  if (!it) throw new TypeError(why); //!\n}',
    'function problem(why) {\n  return new TypeError(why); //!\n}',
    'const problem = (why) => new TypeError(why); //!',
  ])('the place is the caller of %j', (helper) => {
    const from = (...callers) => kindAt([['src/util.js', helper], ...callers], 'no');
    expect(from(['src/cart.js', CART]).place.source).toBe('src/cart.js');
    expect(from(['src/cart.js', CART]).id).not.toBe(from(['src/menu.js', CART]).id);
    expect(from().place.source).toBe('src/util.js');
  });

  test.each([
    [true, 'throw new Error(`no ${product.slug}`); //!'],
    [true, "throw new Error('no ' + userName, { cause }); //!"],
    [true, 'throw new NotFoundError( //!\n  `no ${ownerId}`,\n);'],
    [false, 'throw new Error(`no ${reason}`); //!'],
    [false, 'throw new Error(`no ${error.id}`); //!'],
    [false, 'throw new Error(`no ${valid}`); //!'],
    [false, 'throw new Error(`${id} ${body.message}`); //!'],
    [false, 'throw new Error(explain(id)); //!\nthrow new Error(`no ${id}`);'],
  ])('words in a message are ids: %s for %j', (areIds, text) => {
    expect(idIn(text, 'no ann') === idIn(text, 'no bob')).toBe(areIds);
  });

  test('an error that is logged, wrapped and logged again is one failure of one kind', () => {
    const stack = `    at t (${SITE}/app.js:1:1)`;
    const cause = { name: 'TypeError', message: reading('name'), stack };
    const error = { name: 'Error', message: 'not saved', stack: CHROME_FRAME, cause };
    const idOfError = (error) => kindAt([['src/a.js', CART]], '', { error }).id;
    expect(idOfError(error)).toBe(idOfError(cause));
    expect(trueCount([record({ error: cause }), record({ error })])).toBe(1);
  });

  test("the place is the app's first frame, past libraries, the ignore list and logspool", () => {
    const kind = kindAt([
      ['node_modules/lodash/get.js', 'get() //!'],
      ['generated/client.js', 'call() //!', true],
      ['logspool/dist/capture/network/watch-fetch.js', 'apply() //!'],
      ['src/cart.js', CART],
    ]);
    const place = { source: 'src/cart.js', line: 2, function: 'Cart', code: 'show(user.name);' };
    expect(kind).toMatchObject({ place, frame: `at t (${SITE}/app.js:4:1)` });
    expect(kind.idWithoutMaps).not.toBe(kind.id);
    expect(kindAt([['node_modules/lodash/get.js', 'get() //!']]).place).toBeUndefined();
  });
});

test('any record has the kind and signature of its sample, which is small', () => {
  const key = fc.constantFrom(
    ...'name message stack cause errors error code url status fingerprint type debugIds x'.split(
      ' ',
    ),
  );
  const text = fc.constantFrom(
    '',
    'no\ncard',
    CHROME_FRAME,
    `no\ncard\n${CHROME_FRAME}`,
    'a'.repeat(50_000),
  );
  const { value } = fc.letrec((tie) => ({
    value: fc.oneof(
      { maxDepth: 3 },
      text,
      fc.jsonValue({ maxDepth: 1 }),
      fc.array(tie('value'), { maxLength: 2 }),
      fc.dictionary(key, tie('value'), { maxKeys: 4 }),
    ),
  }));
  const fields = fc.record({ message: text, data: value, error: value }, { requiredKeys: [] });
  fc.assert(
    fc.property(fields, (own) => {
      const whole = record(own);
      const stored = JSON.stringify(sampleOf(whole));
      expect(kindOf(JSON.parse(stored))).toEqual(kindOf(whole));
      expect(occurrenceOf(JSON.parse(stored)).signature).toBe(occurrenceOf(whole).signature);
      expect(stored.length).toBeLessThan(40_000);
    }),
    { seed: 1, numRuns: 400 },
  );
});
