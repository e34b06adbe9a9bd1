import { expect, test } from 'vitest';
import { errorGroupOf } from '../../dist/collector/search/error-kind.js';
import { record } from '../support/collector.mjs';

const SITE = 'https://shop.test';
const CHROME_FRAME = `    at submit (${SITE}/assets/pay-B7xk2Qd1.js:1:17)`;

const groupOf = ({ name = 'TypeError', message = 'no card', frame = CHROME_FRAME }) =>
  errorGroupOf(
    record(0, { level: 'ERROR', error: { name, message, stack: `${name}: ${message}\n${frame}` } }),
  );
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
])('pair %# is two kinds', (groupFor, one, other) => {
  expect(groupFor(one), `${one} | ${other}`).not.toBe(groupFor(other));
});

test('a record with no error is grouped by its logger and message, and only from ERROR up', () => {
  const group = (fields) => errorGroupOf(record(0, { level: 'ERROR', ...fields }));
  expect(group({ message: 'order 1 failed' })).toBe(group({ message: 'order 2 failed' }));
  expect(group({ logger: 'shop.pay' })).not.toBe(group({ logger: 'shop.cart' }));
  expect(group({ level: 'WARN' })).toBeUndefined();
  expect(group({ error: { name: 7, message: {}, stack: [] } })).toMatch(/^[\da-f]{16}$/);
});

test('a hang counts once, whether it has one record or two', () => {
  const group = (level, fields) =>
    errorGroupOf(record(0, { level, logger: 'capture.health', data: { type: 'hang', ...fields } }));
  const hang = group('ERROR', { ended: false });
  expect(hang).toBeDefined();
  expect(group('WARN', { ended: true })).toBeUndefined();
  expect(group('WARN', { ended: true, alone: true })).toBe(hang);
});
