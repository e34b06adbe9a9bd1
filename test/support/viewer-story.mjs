import { START } from './shop-session.mjs';

export const APP = { name: 'shop', version: '4.12.0' };
export const TRACE_ID = '4bf92f3577b34da6a3ce929d0e0e4736';

const entry = (level, logger, message, data, rest) => ({ level, logger, message, data, ...rest });

export const route = (to) =>
  entry('INFO', 'capture.navigation', `route ${to}`, { type: 'route', to });

export const click = (target) =>
  entry('INFO', 'capture.interactions', `click ${target}`, { type: 'click', target });

export const request = (method, url, status, more) =>
  entry(status < 400 ? 'INFO' : 'WARN', 'capture.network', `${method} ${url} ${status}`, {
    ...{ method, url, status, duration: 120 },
    ...more,
  });

export const vital = (name, value, rating, id, navigationType = 'navigate') =>
  entry('INFO', 'capture.vitals', `${name} ${value} (${rating})`, {
    ...{ name, value, rating, id, navigationType },
  });

export const hang = (duration, ended) =>
  entry(
    ended ? 'WARN' : 'ERROR',
    'capture.health',
    ended ? `The page hung for ${duration} ms` : `The page has not answered for ${duration} ms`,
    { type: 'hang', duration, ended, route: '/checkout' },
  );

export const crash = (lastSeenSecond) =>
  entry('ERROR', 'capture.health', 'The page crashed', {
    type: 'crash',
    lastSeen: new Date(START + lastSeenSecond * 1000).toISOString(),
    route: '/checkout',
    memory: { usedBytes: [80e6, 900e6, 4e9], limitBytes: 2 ** 32 },
  });

/** Makes records of `[second, fields]` pairs, as one page load of one user logs them. */
export const sessionOf = (session, user, steps, app = APP) =>
  steps.map(([second, fields], n) => ({
    id: `${session}w:${n}`,
    time: new Date(START + second * 1000).toISOString(),
    session,
    app,
    mdc: { user },
    ...fields,
  }));

/** The log of the server that failed that checkout. Its times are Berlin's, and don't say so. */
export const SERVER_LOG = `2026-01-05 10:30:10,250 [http-1] INFO  com.shop.catalog.Products - 24 products listed
2026-01-05 10:31:21,900 [http-4] INFO  com.shop.shipping.Quotes - quote asked for trace_id=${TRACE_ID}
2026-01-05 10:31:21,980 [http-4] ERROR com.shop.shipping.Quotes - carrier is down trace_id=${TRACE_ID}
java.net.SocketTimeoutException: Read timed out
\tat com.shop.shipping.Carrier.ask(Carrier.java:88)
\tat com.shop.shipping.Quotes.quote(Quotes.java:41)
2026-01-05 10:31:50,000 [pool-2] WARN  com.shop.shipping.Carrier - circuit opened
`;

/** A user who tries to pay: the payment fails with `error`, the page hangs, and later it dies. */
export const failedCheckout = (error = { name: 'TypeError', message: 'no shipping' }) => [
  [0, route('/')],
  [2, vital('LCP', 4352, 'poor', 'lcp-1')],
  [20, click("link 'Basket'")],
  [21, route('/basket')],
  [50, click("button 'Go to checkout'")],
  [51, route('/checkout')],
  [80, click("button 'Pay now'")],
  [
    82,
    request('POST', 'https://api.eu-west-1.shop.example/v2/shipping/quote', 503, {
      traceId: TRACE_ID,
    }),
  ],
  [83, entry('ERROR', 'shop.checkout', 'payment failed', { order: 4217 }, { error })],
  [98, hang(3000, false)],
  [104, hang(9000, true)],
  [120, entry('INFO', 'shop.checkout', 'retrying')],
  [90_000, crash(121)],
];
