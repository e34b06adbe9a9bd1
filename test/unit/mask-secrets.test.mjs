import fc from 'fast-check';
import { expect, test } from 'vitest';
import { configure, getLogger, MDC, NDC } from '../../src/index.ts';
import { maskArgument } from '../../src/values/mask-argument.ts';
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
  ['Cookie: theme="dark"; session=s3', 'Cookie: *'],
  ['Set-Cookie: id=s3; Expires=Wed, 21 Oct 2026', 'Set-Cookie: *'],
  ['Cookie: a={"b":"c","d":1}; e=it\'s f,g; id=s3\r\nHost: a', 'Cookie: *\r\nHost: a'],
  ['{"sent":"with Cookie: a=\\"b\\"; id=s3","c":1}', '{"sent":"with Cookie: *","c":1}'],
  ["curl -H 'Cookie: a=1; id=s3' /cart", "curl -H 'Cookie: *' /cart"],
  ['Authorization: hmac swordfish', 'Authorization: *'],
  ["headers['x-api-key'] = 's3'", "headers['x-api-key'] = '*'"],
  ['password: secret and cvv:123', 'password: * cvv:*'],
  ['?n=4111+1111+1111+1111&resetKey=s3', '?n=*&resetKey=*'],
  ['document.cookie = a=1; b=s3', 'document.cookie = *'],
  ['Authorization: ApiKey s3', 'Authorization: *'],
  ['Authorization: Negotiate abcdef and so on', 'Authorization: * and so on'],
  ['authorization: apikey abcdef', 'authorization: *'],
  ['Authorization: Digest username="ann", response="s3" sent', 'Authorization: * sent'],
  ['Authorization: AWS4-HMAC-SHA256 Credential=a/b, Signature=s3', 'Authorization: *'],
  ['{"a":"Authorization: Basic czM=","b":"c"}', '{"a":"Authorization: *","b":"c"}'],
  ['X-Auth-Token: Bearer s3', 'X-Auth-Token: *'],
  ["{ user: 'ann', password: 's 3', age: 3 }", "{ user: 'ann', password: '*', age: 3 }"],
  ["{'password': 'it\\'s3', 'a': 1}", "{'password': '*', 'a': 1}"],
  ['const apiKey = `s3`;', 'const apiKey = `*`;'],
  ["Map(1) { 'token' => 's3' }", "Map(1) { 'token' => '*' }"],
  ["{ tokens: { access: 's3' }, a: 1 }", '{ tokens: *, a: 1 }'],
  ['Login(user=ann, password=s,3#x, remember=true)', 'Login(user=ann, password=*, remember=true)'],
  ['Server=db;Password=s3;Database=shop', 'Server=db;Password=*;Database=shop'],
  ['password: hunter2 for ann', 'password: * for ann'],
  ['password: hello world, user: ann', 'password: *, user: ann'],
  ['could not sign in with password: hunter two', 'could not sign in with password: *'],
  ['secret=correct horse 9 user=ann', 'secret=* user=ann'],
  ['user=ann password=a&b;c remember=1', 'user=ann password=* remember=1'],
  ['password=!!! {"pwd":"?!"}', 'password=* {"pwd":"*"}'],
  ["password={noop}s3 pwd='a'b", "password=* pwd='*'"],
  ['token: abc def', 'token: * def'],
  ['Unknown token: a1b2c3d4', 'Unknown token: *'],
  ['using token a1b2c3d4, secret token b2c3d4e5.', 'using token *, secret token *.'],
  ['the password is hunter2', 'the password is *'],
  ['mysql --password abc --host db', 'mysql --password * --host db'],
  ['<input name="_token" value="s3">', '<input name="_token" value="*">'],
  ['<meta name="csrf-token" content="s3">', '<meta name="csrf-token" content="*">'],
  ['sid=s3; theme=dark; JSESSIONID=s3', 'sid=*; theme=dark; JSESSIONID=*'],
  ['4222222222222 or 4111.1111.1111.1111', '* or *'],
  ['Error: no\n at f (http://a/b.js:1:2)\npwd: s3', 'Error: no\n at f (http://a/b.js:1:2)\npwd: *'],
  ['code: 1 and ?code=s3', 'code: 1 and ?code=*'],
  ['password:s3', 'password:*'],
  ['{"card number":"4111"} API key: s3', '{"card number":"*"} API key: *'],
  ['{"pass\\u0077ord":"s3"}', '{"pass\\u0077ord":"*"}'],
  ['token=abc,user=ann', 'token=*,user=ann'],
  ['token=abc,retrying; token=abc, twice', 'token=*,retrying; token=*, twice'],
  ['GET /a?token=abc,status=200', 'GET /a?token=*,status=200'],
  ['/action?mode=resetPassword&oobCode=s3', '/action?mode=resetPassword&oobCode=*'],
  ['/confirm?token_hash=s3&type=email', '/confirm?token_hash=*&type=email'],
  ['https://a.test/#/code=s3&state=1', 'https://a.test/#/code=*&state=1'],
  ['opened /reset/8f3a91.', 'opened /reset/*.'],
  ['/password/reset/MQ/c5x-9a1f03/?a=1', '/password/reset/MQ/*/?a=1'],
  ['/verify-email/QWERTYUIOP /invite/accept/a1b2c3', '/verify-email/* /invite/accept/*'],
  ['got eyJhbGciOiJIUzI1NiJ9.eyJzdWIiOiIxIn0.c2ln-_x.', 'got *.'],
  ['cut off eyJhbGciOiJIUzI1NiJ9.eyJzd', 'cut off *'],
  ['with Bearer s3, twice', 'with Bearer *, twice'],
  ['with bearer token123', 'with bearer *'],
  ['paid by 4111 1111 1111 1111 123', 'paid by * 123'],
  ['5555-5555-5555-4444, 378282246310005, 2223003122003222', '*, *, *'],
  [`sk_live_${'a1'.repeat(12)} and ghp_${'b2'.repeat(18)}`, '* and *'],
  [
    '-----BEGIN PRIVATE KEY-----\nMIIE\nvQ==\n-----END PRIVATE KEY-----\nnext',
    '-----BEGIN PRIVATE KEY-----*-----END PRIVATE KEY-----\nnext',
  ],
])('%j is masked', (text, masked) => {
  const expected = masked.replaceAll('*', '[REDACTED]');
  expect([maskText(text), snapshotOf(text)]).toEqual([expected, expected]);
  expect(maskText(expected)).toBe(expected);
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
  '{"accessToken":null,"password":"","hasToken":false,"tokens":{"access":null}}',
  "{ accessToken: undefined, password: '', credentials: 'include' }",
  '/a?token=&secret=undefined&code=null',
  'Authorization: Bearer undefined',
  'Authorization: Bearer ',
  'WWW-Authenticate: Bearer realm="shop"',
  'The bearer token is missing',
  'token: [object Object]',
  'bypassWarning=1 compassWidth: 30 passwordLength: 12',
  'Unexpected token: "}"',
  'Unexpected token: punc (})',
  'Unexpected token \'<\', "<!DOCTYPE "... is not valid JSON',
  'Could not refresh the token: Network request failed',
  'Could not get a token: TypeError: Failed to fetch',
  'password: must have 8 characters',
  'password: This field is required',
  'Could not reset password: account locked',
  'Failed to refresh token: Network Error',
  'Failed to refresh token: 401 Unauthorized',
  'Failed to refresh token: invalid_grant',
  'Missing token: accessToken',
  'token: not found',
  'token 12 of 40, token v2.1.0, --password --verbose',
  'failed; code=ECONNRESET',
  'barcode 4006381333931',
  'InvalidCredentialsError: E401',
  'POST /oauth/token: 401',
  'if (token === other)',
  'prompt_tokens=512',
  'Unpacking libsecret-1-0:amd64 and python3-jwt:all',
  'at check (https://a.test/password.js:12:5)\nPasswordForm@https://a.test/secret.js:3:4',
  '/reset/success /verify/email /presets/123456 /order/confirmation/123456 /token/index-4f2a.js',
  'order 4111111111111112 at 1767225600000, 0.4111111111111111 of it',
  '41111111-1111-1111-1111-111111111111',
  '?cursor=eyJpZCI6MTIzNDU2Nzg5MH0',
])('%j stays as it is', (text) => expect(maskText(text)).toBe(text));

test.each([
  [{ tokens: { access: 's3' } }, { tokens: '*' }],
  [{ tokens: ['s3'] }, { tokens: '*' }],
  [
    { password: '!!!', secret: 'dev null' },
    { password: '*', secret: '*' },
  ],
  [
    { pass: 's3', csrf: 's3', recoveryCodes: ['s3'] },
    { pass: '*', csrf: '*', recoveryCodes: '*' },
  ],
  [
    { token: 123456, otp: '1', pin: 0 },
    { token: '*', otp: '*', pin: '*' },
  ],
  [{ token: new (class Sealed {})() }, { token: '*' }],
  [{ number: 4111111111111111 }, { number: '*' }],
])('the data %j is masked', (data, masked) => {
  expect(JSON.stringify(snapshotOf(data))).toBe(
    JSON.stringify(masked).replaceAll('*', '[REDACTED]'),
  );
});

test.each([
  { accessToken: null, password: '', hasToken: false, withCredentials: true, token: undefined },
  { tokens: { access: null, refresh: '' }, cookies: [] },
  { Authorization: 'Bearer undefined', credentials: 'same-origin' },
  { bypassWarning: 'shown', totalTokens: 512, passwordStrength: 3, tokenType: 'Bearer' },
  { list: [['Authorization', null]], form: [{ name: 'password', value: '' }] },
  { time: 1767225600000000, ratio: 0.4111111111111111 },
])('the data %j stays as it is', (data) => expect(snapshotOf(data)).toEqual(data));

test.each([
  ['password:', 's 3', true],
  ['password', 'swordfish', true],
  ['the new password is', 1234, true],
  ['got access_token =', 's3', true],
  ['tokens:', { access: 's3' }, true],
  ['got tokens:', { access: 's3' }, true],
  ['tokens', { access: 's3' }, true],
  ['password: %s', 's3', true],
  ['accessToken ->', 's3', true],
  ['Bearer', 's3', true],
  ['user %s, password: %s', 'ann', false],
  ['tokens:', { access: null }, false],
  ['Could not refresh the tokens:', { status: 401 }, false],
  ['reset password', 'failed', false],
  ['token:', null, false],
  ['token:', '', false],
  ['has token:', false, false],
  ['Unexpected token:', 'else', false],
  ['Could not refresh the token:', 'network is down', false],
  ['Could not refresh the token:', { status: 401 }, false],
  ['password-changed', 'u-17', false],
  ['password changed for', 'u-17', false],
])('after %j, the argument %j is masked: %s', (label, value, isMasked) => {
  expect(maskArgument(label, value, redactor)).toBe(isMasked ? '[REDACTED]' : value);
});

test('text that is built to make a search slow is masked without delay', () => {
  const parts = ['token=', 'token:{', '"token":{', 'eyJ-', '/reset/', '\\', '"', ' ', '4111 ', '%'];
  parts.push(
    'Bearer ',
    'Cookie: a="',
    'Cookie: a={',
    'password: a b ',
    '?token=#',
    'a',
    'N PRIVATE ',
    '://',
    'token a',
    'password=a ',
    'token={}a',
    ':1',
  );
  // A search in quadratic time would run into the test's timeout.
  for (const part of parts) {
    const text = `a: ${part.repeat(290_000 / part.length)}`;
    expect(maskText(`pwd=s3 ${text}`)).not.toContain('s3');
  }
});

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
    fc.property(fc.jsonValue(), (value) => {
      const secret = [value, 's3'];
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
