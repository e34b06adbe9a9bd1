import { describe, expect, test } from 'vitest';
import { createCollector } from '../../dist/collector/index.js';
import { mountCollector, record, stored, TOKEN } from '../support/collector.mjs';

describe('guards', () => {
  test.each([
    [undefined, 'http://localhost:5173', true],
    [undefined, 'http://[::1]:5173', true],
    [undefined, 'http://127.0.0.1.example', false],
    [undefined, 'null', false],
    [['https://Shop.example:443/'], 'https://shop.example', true],
    [['https://shop.example'], 'http://localhost:5173', false],
    [['https://*.shop.example'], 'https://eu.shop.example', true],
    [['https://*.shop.example'], 'https://notshop.example', false],
    [['https://*.shop.example'], 'http://eu.shop.example', false],
    [['*'], 'https://any.example', true],
  ])('with origins %j, %s may send: %s', async (origins, origin, isAllowed) => {
    const { post, url, dir } = await mountCollector({ origins });
    const asked = { origin, 'access-control-request-headers': 'content-encoding,x-own' };
    const preflight = await fetch(`${url}/logs`, { method: 'OPTIONS', headers: asked });
    const { status, headers } = await post([record(1)], { origin });
    expect([preflight.status, status, stored(dir).length]).toEqual(
      isAllowed ? [204, 200, 1] : [403, 403, 0],
    );
    expect(headers.get('access-control-allow-origin')).toBe(isAllowed ? origin : null);
    expect(preflight.headers.get('access-control-allow-headers')).toBe(
      isAllowed ? 'content-encoding,x-own' : null,
    );
  });

  test('any of the ingest keys opens the door, and a page can read the refusal', async () => {
    const { post, get } = await mountCollector({ ingestKey: ['old', 'new'] });
    const origin = 'http://localhost:1';
    const refused = await post([record(1)], { origin, authorization: `Bearer ${TOKEN}` });
    expect([refused.status, refused.headers.get('access-control-allow-origin')]).toEqual([
      401,
      origin,
    ]);
    expect((await post([record(1)], { authorization: 'Bearer old' })).status).toBe(200);
    expect((await post([record(1)], { 'x-logspool-key': 'new' })).status).toBe(200);
    expect((await post([record(1)], {}, '/logs?key=new')).status).toBe(200);
    expect((await get('/api/records', { headers: { authorization: 'Bearer new' } })).status).toBe(
      401,
    );
  });

  test('the rate limit gives a Retry-After that CORS exposes, and believes no client', async () => {
    const { post } = await mountCollector({ rateLimit: 2 });
    const send = (address) =>
      post([record(1)], { origin: 'http://localhost:1', 'x-forwarded-for': address });
    expect([(await send('192.0.2.1')).status, (await send('192.0.2.2')).status]).toEqual([
      200, 200,
    ]);
    const { status, headers } = await send('192.0.2.3');
    expect([status, headers.get('access-control-expose-headers')]).toEqual([429, 'Retry-After']);
    expect(Number(headers.get('retry-after'))).toSatisfy(
      (seconds) => seconds >= 1 && seconds <= 30,
    );
  });

  test('behind a proxy, a client is the address that the proxy added, or its /64', async () => {
    const { post } = await mountCollector({ rateLimit: 1, trustProxies: 1 });
    const statuses = [];
    for (const hops of [
      '192.0.2.1',
      'made-up, 192.0.2.1:80',
      '192.0.2.2',
      '2001:db8::1',
      '2001:db8:0:0:5::2',
      '2001:db8:0:1::1',
    ]) {
      statuses.push((await post([record(1)], { 'x-forwarded-for': hops })).status);
    }
    expect(statuses).toEqual([200, 429, 200, 200, 429, 200]);
  });

  test.each(['sessions', 'records', 'tail', 'uploads', 'orders'])(
    'api/%s needs the token, on loopback too',
    async (route) => {
      const guarded = await mountCollector();
      const closed = await mountCollector({ readToken: undefined });
      expect((await guarded.get(`/api/${route}`, { headers: {} })).status).toBe(401);
      expect((await guarded.post('{}', {}, `/api/${route}/`)).status).toBe(401);
      expect((await closed.get(`/api/${route}`)).status).toBe(403);
    },
  );

  test('the token for CI adds maps, and does nothing else', async () => {
    const { post, get } = await mountCollector({ mapsToken: 'ci' });
    const headers = { authorization: 'Bearer ci' };
    const map = JSON.stringify({ version: 3, sources: ['a.ts'], names: [], mappings: 'AAAA' });
    expect((await post(map, headers, '/api/maps?version=1&path=a.js.map')).status).toBe(200);
    for (const route of ['maps', 'records', 'errors', 'access'])
      expect((await get(`/api/${route}`, { headers })).status).toBe(403);
    for (const route of ['erase', 'orders', 'errors'])
      expect((await post('{"session":"s1"}', headers, `/api/${route}`)).status).toBe(403);
    expect(await (await get('/api/maps')).json()).toHaveLength(1);
  });

  test('a parameter that would be passed over is refused by name', async () => {
    const { post, get } = await mountCollector();
    const routes =
      'access sessions errors records tail export uploads maps orders live apps releases vitals traits alerts errors/markdown';
    const paths = [...routes.split(' ').map((route) => `/api/${route}`), '/health', '/metrics'];
    const refusals = [
      ...paths.map((path) => [`${path}?verison=1`, '"verison" is unknown']),
      ['/api/uploads?level=error', '"level" is unknown'],
      ['/api/tail?mdc.user=ann', '"mdc.user" is unknown'],
      ['/api/records?mdc.=ann', '"mdc." is unknown'],
      ['/api/records?version=1&version=2', '"version" may be given only once'],
    ];
    for (const [path, error] of refusals) {
      const answer = await get(path);
      expect([answer.status, (await answer.json()).error], path).toEqual([
        400,
        expect.stringContaining(error),
      ]);
    }
    const headers = { authorization: `Bearer ${TOKEN}` };
    expect((await post('{"session":"s1"}', headers, '/api/erase?dryRun=1')).status).toBe(400);
    expect((await post([record(1)], {}, '/logs?tenant=7')).status).toBe(200);
  });

  test.each([
    [{ readToken: 'same', mapsToken: 'same' }, /mapsToken must be different/],
    [{ maxFileSize: 'ten' }, /maxFileSize must be/],
    [{ maxBackup: 1 }, /one of .*maxBackups.*got "maxBackup"/],
    [{ origins: ['shop.example'] }, /origins must be like/],
    [{ dir: undefined }, /dir must be a folder/],
    [{ readToken: '' }, /readToken must be/],
    [{ readToken: 'same', ingestKey: 'same' }, /readToken must be a secret/],
    [{ destinations: ['a', 'a'].map((name) => ({ name, write() {} })) }, /name must be different/],
  ])('%j is refused at once', (options, message) => {
    expect(() => createCollector({ dir: 'unused', ...options })).toThrow(message);
  });
});
