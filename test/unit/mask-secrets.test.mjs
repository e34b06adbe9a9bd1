import fc from 'fast-check';
import { expect, test } from 'vitest';
import { configure, getLogger, MDC, NDC } from '../../src/index.ts';
import { createRedactor } from '../../src/values/redactor.ts';
import { serialise } from '../../src/values/serialise.ts';

const SEEDED = { seed: 13, numRuns: 300 };
const redactor = createRedactor();
const { maskText } = redactor;
const snapshotOf = (value, own = redactor) => JSON.parse(serialise(value, own).json);

test.each([
  ['user=ann&password=s3&remember=1', 'user=ann&password=*&remember=1'],
  ['code=s3&grant_type=x', 'code=*&grant_type=x'],
  ['GET wss://a.test/?token=s3 failed.', 'GET wss://a.test/?token=* failed.'],
  ['postgres://me:s3@db/shop', 'postgres://*@db/shop'],
  ['sent {"a":1,"pwd": "s\\"3","b":2}', 'sent {"a":1,"pwd": "*","b":2}'],
  ['{"cvv":123,"credentials":{"a":["}"]},"b":2}', '{"cvv":"*","credentials":"*","b":2}'],
  ['[{"name":"pwd","value":"s3"}]', '[{"name":"pwd","value":"*"}]'],
  ['user=ann&pass=s3', 'user=ann&pass=*'],
  ['{"a":1,"password":"cut of', '{"a":1,"password":"*"'],
  ['mutation { login(password: "s3") }', 'mutation { login(password: "*") }'],
  ['<pwd><![CDATA[s&3]]></pwd>', '<pwd>*</pwd>'],
  ['<a><Password>s3</Password><b>1</b></a>', '<a><Password>*</Password><b>1</b></a>'],
  [
    '--x\r\nContent-Disposition: form-data; name="password"\r\n\r\ns3\r\n--x--',
    '--x\r\nContent-Disposition: form-data; name="password"\r\n\r\n*\r\n--x--',
  ],
  ['sent Authorization: Bearer s3 and got 401', 'sent Authorization: * and got 401'],
  ['Proxy-Authorization:Basic czM=', 'Proxy-Authorization:*'],
  ['authorization: 0123456789abcdef.s3', 'authorization: *'],
  ['Cookie: theme=dark; id=s3\nAccept: text/html', 'Cookie: *\nAccept: text/html'],
  ['x-request-id: 7\r\nx-csrf-token: s3\r\n', 'x-request-id: 7\r\nx-csrf-token: *\r\n'],
  ['x-forwarded-for: 1; x-token: s3', 'x-forwarded-for: 1; x-token: *'],
  ["curl -H 'X-Api-Key: s3' /cart", "curl -H 'X-Api-Key: *' /cart"],
  ['{"head":"GET /\\nAuthorization: token s3\\n"}', '{"head":"GET /\\nAuthorization: *\\n"}'],
])('%j is masked', (text, masked) => {
  expect(maskText(text)).toBe(masked.replaceAll('*', '[REDACTED]'));
});

test.each([
  'the password is too short',
  'exit code=1',
  'Unexpected token "<" at 100%',
  'ann@shop.test asked for "token"',
  'https://a.test/@ann?page=2&zipcode=1',
  '{"name":"token","size":3}',
  '{"code":404,"key":"title"}',
  'Authorization: denied for this role',
  'cookie: accepted by the user',
  'reset-password: mail sent',
  'max-token: 200',
  'X-Request-Id: 7',
])('%j stays as it is', (text) => expect(maskText(text)).toBe(text));

test('a secret is masked under any mix of encodings, and a second masking changes nothing', () => {
  const encodings = [
    (fields) => JSON.stringify(fields),
    (fields) => JSON.stringify(fields, null, 2),
    (fields) => `${new URLSearchParams(fields)}`,
    (fields) => `https://a.test/p?${new URLSearchParams(fields)}`,
  ];
  const layers = fc.array(fc.constantFrom(...encodings), { minLength: 1, maxLength: 3 });
  fc.assert(
    fc.property(fc.string(), fc.string(), layers, (before, after, [first, ...outer]) => {
      const innermost = first({ user: 'ann', password: `${before}hunter2${after}` });
      const masked = maskText(outer.reduce((body, encode) => encode({ body }), innermost));
      expect(masked).not.toContain('hunter2');
      expect(masked).toContain('ann');
      expect(maskText(masked)).toBe(masked);
    }),
    SEEDED,
  );
});

test('a header is masked in a text that has no other sign of a key, unless it is allowed', () => {
  const line = 'X-Next-Token: abc';
  expect(snapshotOf({ line })).toEqual({ line: 'X-Next-Token: [REDACTED]' });
  expect(snapshotOf(line, createRedactor({ allow: ['x-next-token'] }))).toBe(line);
});

test('masked JSON is still JSON', () => {
  fc.assert(
    fc.property(fc.jsonValue(), (secret) => {
      const masked = maskText(JSON.stringify({ a: 1, secret, b: [2] }));
      expect(JSON.parse(masked)).toEqual({ a: 1, secret: '[REDACTED]', b: [2] });
    }),
    SEEDED,
  );
});

test('a huge secret does not bring the unsearched rest of a text into view', () => {
  const body = JSON.stringify({
    token: 'x'.repeat(290_000),
    a: 'y'.repeat(20_000),
    pwd: 'hunter2',
  });
  expect(snapshotOf(body)).toMatch(/^{"token":"\[REDACTED]","a":"y+\[cut]$/);
});

test('pairs are masked by their key, and a list of names is left alone', () => {
  const pairs = { list: [['Authorization', 's3']], form: [{ name: 'password', value: 's3' }] };
  expect(snapshotOf({ ...pairs, missing: ['password', 'email'] })).toEqual({
    list: [['Authorization', '[REDACTED]']],
    form: [{ name: 'password', value: '[REDACTED]' }],
    missing: ['password', 'email'],
  });
});

test('redact.allow spares a key in data, URLs and bodies', () => {
  const sparing = createRedactor({ allow: ['nextPageToken', /^code$/] });
  const value = (token) => ({
    nextPageToken: 'a',
    token,
    url: `/p?NextPageToken=a&code=b&token=${token}`,
    body: JSON.stringify({ nextPageToken: 'a', token }),
  });
  expect(snapshotOf(value('s3'), sparing)).toEqual(value('[REDACTED]'));
  expect(() => createRedactor({ allow: 'token' })).toThrow(/redact.allow must be an array/);
});

test('no part of an event keeps the secret of a URL', () => {
  const events = [];
  configure({ root: { appenders: [{ append: (event) => events.push(event) }] } });
  const url = 'https://a.test/?access_token=hunter2';
  MDC.put('page', url);
  NDC.push(url);
  getLogger().info(url, { [url]: new URL(url) }, new Error(url));
  const [event] = events;
  expect(event.error.stack).toContain('access_token=[REDACTED]');
  expect(JSON.stringify(event)).not.toContain('hunter2');
});
