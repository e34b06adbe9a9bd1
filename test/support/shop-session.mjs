import { runInNewContext } from 'node:vm';
import { build } from 'esbuild';
import { strToU8, zipSync } from 'fflate';
import { ndjson } from './ndjson.mjs';

export const START = Date.parse('2026-01-05T09:30:00.000Z');

/** Record number `n` of one page load, a second after the one before. */
export const record = (n, fields) => ({
  id: `w1:${n}`,
  time: new Date(START + n * 1000).toISOString(),
  level: 'INFO',
  logger: 'shop',
  message: `record ${n}`,
  session: 's1',
  ...fields,
});

export const META = {
  formatVersion: 1,
  exportedAt: '2026-01-05T09:41:12.000Z',
  app: { name: 'shop', version: '4.12.0' },
  browser: {
    userAgent: 'Mozilla/5.0 (Windows NT 10.0; Win64; x64; rv:140.0) Gecko/20100101 Firefox/140.0',
    language: 'en-GB',
    timeZone: 'Europe/London',
    viewport: '1440x812',
    origin: 'https://shop.example',
  },
  drops: {},
  storeDrops: {},
  note: 'I pressed Pay twice and nothing happened. The basket still shows my items.',
};

/** An export of these records. */
export const exportZip = (records, meta = META) =>
  zipSync({
    'records.ndjson': strToU8(ndjson(records)),
    'meta.json': strToU8(JSON.stringify(meta)),
  });

const CHECKOUT_SOURCE = `export function orderTotal(order) {
  const subtotal = order.lines.reduce((sum, line) => sum + line.price, 0);
  return subtotal + order.shipping.price;
}

export function pay(lines, quote) {
  const order = { lines, shipping: quote.options[0] };
  return { amount: orderTotal(order), currency: 'GBP' };
}
`;

/** A real error from minified code, which broke on line 3 of src/checkout.js, with the code and its map. */
export async function minifiedFailure() {
  const { outputFiles } = await build({
    stdin: { contents: CHECKOUT_SOURCE, sourcefile: 'src/checkout.js' },
    ...{ bundle: true, minify: true, format: 'iife', globalName: 'shop' },
    ...{ sourcemap: 'external', outfile: 'shop.min.js', write: false },
  });
  const [map, script] = outputFiles.map(({ text }) => text);
  const { pay } = runInNewContext(`${script};shop`, {}, 'https://shop.example/assets/shop.min.js');
  try {
    pay([], { options: [] });
  } catch ({ name, message, stack }) {
    return {
      script,
      map,
      error: { name, message, stack: stack.split('\n').slice(0, 3).join('\n') },
    };
  }
}

/** A made-up visit to a shop, the same at every call, whose checkout fails with `error`. */
export function shopSession(count, error = { name: 'TypeError', message: 'no shipping' }) {
  let seed = 7;
  const random = (below) => (seed = (seed * 48271) % 2147483647) % below;
  const sku = () => `${'ABKT'[random(4)]}-${10 + random(90)}`;
  const request = (method, url, status, duration = 30 + random(240)) => [
    status < 400 ? 'INFO' : 'WARN',
    'capture.network',
    `${method} ${url} ${status}`,
    { data: { status, duration } },
  ];
  const vital = (name, value, rating) => [
    'INFO',
    'capture.vitals',
    `${name} ${rating}`,
    { data: { name, value, rating } },
  ];
  const usual = [
    () => request('GET', `/api/products/${sku()}`, 200),
    () => request('PUT', '/api/cart', 200),
    () => ['INFO', 'shop.cart', 'item added', { data: { sku: sku(), quantity: 1 + random(3) } }],
    () => [
      'DEBUG',
      'shop.cart',
      'totals recomputed',
      { data: { lines: 1 + random(5), total: random(20000) / 100 } },
    ],
    () => ['DEBUG', 'shop.catalog', 'cache hit', { data: { key: `product:${sku()}` } }],
    () => ['DEBUG', 'shop.ui', 'rendered ProductGrid', { data: { items: 24, ms: 3 + random(20) } }],
    () => [
      'INFO',
      'shop.search',
      'results shown',
      { data: { query: ['kettle', 'teapot', 'mug'][random(3)], hits: random(60) } },
    ],
  ];
  const rare = [
    () => [
      'WARN',
      'shop.catalog',
      'price is stale',
      { data: { sku: sku(), ageSeconds: 300 + random(900) } },
    ],
    () => request('GET', '/api/recommendations', 429),
  ];
  const failure = [
    ['INFO', 'shop.checkout', 'checkout started', { data: { lines: 3, total: 84.5 } }],
    request('POST', '/api/shipping/quote', 503, 2104),
    ['WARN', 'shop.checkout', 'no shipping options, going on'],
    [
      'ERROR',
      'shop.checkout',
      'payment failed',
      {
        data: { order: 4217, method: 'card' },
        error: {
          ...error,
          cause: {
            name: 'HttpError',
            message: '503 Service Unavailable',
            url: '/api/shipping/quote',
          },
        },
      },
    ],
  ];
  const scripted = new Map([
    [2, vital('TTFB', 182, 'good')],
    [3, vital('FCP', 740, 'good')],
    [6, vital('LCP', 2870, 'needs-improvement')],
    [Math.floor(count * 0.4), ['ERROR', 'capture.errors', 'failed to load /img/teapot.avif']],
    [count - 40, vital('CLS', 0.03, 'good')],
    [count - 30, vital('INP', 560, 'poor')],
    ...[Math.floor(count * 0.8), count - 12].flatMap((at) =>
      failure.map((step, n) => [at + n, step]),
    ),
  ]);
  let time = START;
  return Array.from({ length: count }, (_, n) => {
    const choices = random(40) ? usual : rare;
    const [level, logger, message, rest] = scripted.get(n) ?? choices[random(choices.length)]();
    time += random(Math.round(520 + 400 * Math.sin(n / 37) * Math.cos(n / 90)));
    const mdc = { user: 'u-17', cart: 'c-90412' };
    const id = `k3v9x2p1q8zt:${n}`;
    return {
      id,
      time: new Date(time).toISOString(),
      level,
      logger,
      message,
      session: 'm8d2k4w7r1xq',
      mdc,
      ...rest,
    };
  });
}
