import fc from 'fast-check';
import { expect, test } from 'vitest';
import { consoleLine } from '../../src/capture/console/console-line.ts';
import { maskUrl as maskCapturedUrl, maskUrlsIn } from '../../src/capture/urls.ts';
import { createRedactor } from '../../src/values/redactor.ts';

const redactor = createRedactor();
const { maskText } = redactor;
const maskUrl = (url, redact) => createRedactor(redact).maskText(url);

test.each([
  ['https://a.test/p?q=fern&Token=s3&page=2', 'https://a.test/p?q=fern&Token=*&page=2'],
  ['https://a.test/#access_token=s3&state=1', 'https://a.test/#access_token=*&state=1'],
  ['https://a.test/#/reset?api_key=s3', 'https://a.test/#/reset?api_key=*'],
  ['https://me:s@3@a.test/@me', 'https://*@a.test/@me'],
  ['/out?id_token_hint=s3&code_verifier=s3', '/out?id_token_hint=*&code_verifier=*'],
  ['/p;jsessionid=s3', '/p;jsessionid=*'],
  ['/cb?code=s3&zipcode=1&X-Amz-Signature=s3', '/cb?code=*&zipcode=1&X-Amz-Signature=*'],
  ['/p?%74oken=s3&user%5Btoken%5D=s3', '/p?%74oken=*&user%5Btoken%5D=*'],
  ['/p?next=/q?token=s3', '/p?next=/q?token=*'],
  ['/p?next=%2Fq%3Ftoken%3Ds3&a=%', '/p?next=%2Fq%3Ftoken%3D%5BREDACTED%5D&a=%'],
])('%s', (url, masked) => expect(maskUrl(url)).toBe(masked.replaceAll('*', '[REDACTED]')));

test.each([
  [
    '/search?q=red+fern&page=2&limit=1000&all=true&none=',
    '/search?q=*&page=2&limit=1000&all=true&none=',
  ],
  ['/pay?digits=4821&ids[]=7&debug', '/pay?digits=*&ids[]=7&debug'],
  ['/#/search?q=fern&sort=price', '/#/search?q=*&sort=price'],
  ['/#q=fern', '/#q=*'],
  ['/list;name=Ann', '/list;name=*'],
  ['/?ann%40shop.test#a1B2c3D4e5F6g7H8i9J0k', '/?*#*'],
  ['/users/ann@shop.test/cart#/to/bob%40163.com', '/users/*/cart#/to/*'],
  ['/@ann/react@18.3.1/logo@2x.png', '/@ann/react@18.3.1/logo@2x.png'],
  ['/docs/intro#getting-started', '/docs/intro#getting-started'],
  ['data:image/png;base64,AAAA', 'data:image/png;base64,…'],
])('the captured URL %s', (url, masked) => {
  const spool = { redactor: createRedactor({ allow: ['sort'] }) };
  expect(maskCapturedUrl(spool, url)).toBe(masked.replaceAll('*', '[REDACTED]'));
});

test("in a captured error, the page's query is masked and a script's is kept", () => {
  const stack = (term) =>
    `Error: GET /find?q=${term} and api?q=${term} failed\n at f (http://a/?q=${term}:12:5)\ng@http://a/app.js?v=f3a9c:3:4`;
  expect(maskUrlsIn({ redactor }, stack('fern'))).toBe(stack('[REDACTED]'));
  expect(maskUrlsIn({ redactor: createRedactor(false) }, stack('fern'))).toBe(stack('fern'));
});

test('a secret is masked however deep in redirects it lies', () =>
  fc.assert(
    fc.property(fc.webUrl(), fc.array(fc.boolean(), { maxLength: 8 }), (base, layers) => {
      const wrap = (inner, encode) =>
        `${base}?a=1&to=${encode ? encodeURIComponent(inner) : inner}`;
      expect(maskUrl(layers.reduce(wrap, `${base}?password=hunter2`))).not.toContain('hunter2');
    }),
    { seed: 5 },
  ));

test('a URL with no secret stays as it is', () =>
  fc.assert(
    fc.property(fc.domain(), fc.string(), (host, value) => {
      const url = `https://${host}/p?q=${encodeURIComponent(value)}#top`;
      expect(maskUrl(url)).toBe(url);
    }),
    { seed: 5 },
  ));

test('a stack keeps its lines and columns', () => {
  const stack = (secret) =>
    `at f (http://a/?token=${secret}:12:5)\ng@http://a/?token=${secret}:3:4`;
  expect(maskText(stack('s3'))).toBe(stack('[REDACTED]'));
});

test('the redact option applies', () => {
  const redact = { keys: ['iban'], patterns: [/\w+@\w+\.test/] };
  expect(maskUrl('/p?IBAN=1&to=me%40a.test', redact)).toBe('/p?IBAN=[REDACTED]&to=%5BREDACTED%5D');
  expect(maskUrl('//me:pw@a/?token=1&code=2', false)).toBe('//me:pw@a/?token=1&code=2');
});

test.each([
  [['%c%s has %d%% of %f', 'color: red', 'cart', '12.7px', '1.5'], 'cart has 12% of 1.5'],
  [['100%% %s'], '100%% %s'],
  [['%s and %s', 'one'], 'one and %s'],
  [[1, null, undefined, Symbol('s'), 2n], '1 null undefined Symbol(s) 2'],
  [['user %o', { password: 'x' }], 'user {"password":"[REDACTED]"}'],
  [[{ token: 'x' }], '{"token":"[REDACTED]"}'],
  [['failed', new TypeError('at /p?token=x')], 'failed TypeError: at /p?token=[REDACTED]'],
  [['user', 'ann', 'password', 'swordfish'], 'user ann password [REDACTED]'],
  [['tokens:', { access: 'x' }], 'tokens: [REDACTED]'],
  [[], ''],
])('console arguments %#', (args, message) =>
  expect(maskText(consoleLine(args, redactor).message)).toBe(message),
);
