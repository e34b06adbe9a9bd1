import { Readable } from 'node:stream';
import { gzipSync } from 'node:zlib';
import express from 'express';
import fc from 'fast-check';
import { describe, expect, test } from 'vitest';
import { createCollector } from '../../dist/collector/index.js';
import {
  clientOf,
  fromNdjson,
  HOSTILE,
  ids,
  mountCollector,
  ndjson,
  record,
  records,
  serve,
  stored,
  TOKEN,
} from '../support/collector.mjs';

const GZIP = { 'content-encoding': 'gzip' };

describe('bodies', () => {
  test('records are in the files as they were sent by the time of the answer', async () => {
    const { post, dir } = await mountCollector();
    const sent = [
      record(1, { message: HOSTILE, session: '../../x' }),
      record(2, { data: 'x'.repeat(900_000) }),
    ];
    expect((await post(gzipSync(ndjson(sent)), GZIP)).body).toEqual({
      accepted: 2,
      repeated: 0,
      invalid: 0,
    });
    expect(stored(dir)).toEqual(sent);
  });

  test('a byte-order mark, CRLF, blank lines and a missing last newline are no faults', async () => {
    const { post, dir } = await mountCollector();
    const body = `\ufeff${ndjson(records(0, 3)).replaceAll('\n', '\r\n\r\n').trim()}`;
    expect((await post(body, { 'content-type': 'text/plain' })).body.invalid).toBe(0);
    expect(stored(dir)).toEqual(records(0, 3));
  });

  test.each([
    ['{"id":', 'not a JSON object'],
    ['[1]', 'not a JSON object'],
    [JSON.stringify(record(9, { id: 9 })), 'id must be'],
    [JSON.stringify(record(9, { id: 'x'.repeat(201) })), 'id must be'],
    [JSON.stringify(record(9, { time: '01/02/2026' })), 'time must be'],
    [JSON.stringify(record(9, { message: null })), 'message must be'],
    [JSON.stringify(record(9, { mdc: null })), 'mdc must be'],
    [
      JSON.stringify(record(9, { data: 0 })).replace(
        ':0}',
        `:${'['.repeat(50_000)}${']'.repeat(50_000)}}`,
      ),
      'nested',
    ],
    [Buffer.from(JSON.stringify(record(9, { message: 'é' })), 'latin1'), 'not UTF-8'],
  ])('bad line %# is counted beside a good one, and gets 400 alone', async (line, problem) => {
    const { post, dir } = await mountCollector();
    expect(await post(line)).toMatchObject({
      status: 400,
      body: { error: expect.stringContaining(problem) },
    });
    const { body } = await post(
      Buffer.concat([Buffer.from(ndjson([record(1)])), Buffer.from(line)]),
    );
    expect(body).toMatchObject({
      accepted: 1,
      invalid: 1,
      problem: expect.stringMatching(/^line 2/),
    });
    expect(stored(dir)).toEqual([record(1)]);
  });

  test('damage anywhere spoils one line at most, and leaves the files readable', async () => {
    const { post, dir } = await mountCollector();
    let number = 0;
    await fc.assert(
      fc.asyncProperty(fc.nat(400), fc.uint8Array({ maxLength: 3 }), async (at, junk) => {
        const body = Buffer.from(ndjson(records(number, (number += 3))));
        const answer = await post(Buffer.concat([body.subarray(0, at), junk, body.subarray(at)]));
        expect(answer.body.accepted).toBeGreaterThanOrEqual(2);
      }),
      { seed: 1 },
    );
    expect(stored(dir).length).toBeGreaterThanOrEqual(200);
  });

  test('size limits hold before and after unpacking, with or without a length', async () => {
    const { post, dir, metric } = await mountCollector({
      maxBodySize: '10KB',
      maxUnpackedSize: '100KB',
    });
    const large = ndjson([record(1, { message: 'x'.repeat(3_000_000) })]);
    expect((await post(large)).status).toBe(413);
    expect((await post(Readable.from([Buffer.from(large)]))).status).toBe(413);
    expect(await post(gzipSync(large), GZIP)).toMatchObject({
      status: 413,
      body: { error: expect.stringContaining('unpacked') },
    });
    expect((await post(gzipSync(ndjson(records(0, 9))).subarray(0, 60), GZIP)).status).toBe(400);
    expect((await post('x', { 'content-encoding': 'br' })).status).toBe(415);
    expect((await post('')).status).toBe(400);
    expect(stored(dir)).toEqual([]);
    expect(await metric('logspool_requests_total{status="413"}')).toBe(3);
    expect(await metric('logspool_pending_bytes')).toBe(0);
  });

  test('when too much waits in memory, senders are told to come back', async () => {
    let release;
    const stall = new Promise((resolve) => (release = resolve));
    const { post, metric } = await mountCollector({
      dir: undefined,
      destinations: [{ name: 'slow', write: () => stall }],
    });
    const body = (number) => gzipSync(ndjson([record(number, { message: 'x'.repeat(15 << 20) })]));
    const waiting = [1, 2, 3, 4].map((number) => post(body(number), GZIP));
    await expect.poll(() => metric('logspool_pending_bytes')).toBeGreaterThan(60 << 20);
    const { status, headers } = await post(body(5), GZIP);
    expect([status, headers.get('retry-after')]).toEqual([503, '5']);
    release();
    expect((await Promise.all(waiting)).map(({ status }) => status)).toEqual([200, 200, 200, 200]);
  });
});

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

  test.each([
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

describe('mounting', () => {
  test('in Express: under a prefix, at /logs, and after a body parser', async () => {
    const { handler, dir } = await mountCollector();
    const app = express()
      .use('/telemetry', handler)
      .use('/logs', handler)
      .use('/raw', express.raw({ type: '*/*' }), handler)
      .use('/json', express.json({ type: '*/*' }), handler)
      .use((_, response) => response.json('the app'));
    const { post, get, url } = clientOf(await serve(app));
    await post([record(1)], {}, '/telemetry/logs');
    await post([record(2)], {}, '/logs');
    await post(
      gzipSync(ndjson([record(3)])),
      { ...GZIP, 'content-type': 'text/plain' },
      '/raw/logs',
    );
    expect(stored(dir)).toEqual(records(1, 4));
    expect((await post([record(4)], {}, '/json/logs')).body.error).toContain('body parser');
    expect(await (await get('/telemetry/other')).json()).toBe('the app');
    expect((await get('/telemetry')).url).toBe(`${url}/telemetry/`);
  });

  test('in a fetch-style server', async () => {
    const collector = await mountCollector({ basePath: '/t', rateLimit: 1 });
    const call = (path, init, client) =>
      collector.fetch(new Request(`https://shop.example${path}`, init), client);
    const read = { headers: { authorization: `Bearer ${TOKEN}` } };
    const tail = (await call('/t/api/tail', read)).body
      .pipeThrough(new TextDecoderStream())
      .getReader();
    const headers = { ...GZIP, origin: 'https://shop.example', 'sec-fetch-site': 'same-origin' };
    const send = async (address) =>
      (
        await call(
          '/t/logs',
          { method: 'POST', headers, body: gzipSync(ndjson(records(0, 2))) },
          { address },
        )
      ).status;
    expect([await send('192.0.2.1'), await send('192.0.2.1'), await send('192.0.2.2')]).toEqual([
      200, 429, 200,
    ]);
    expect(ids(fromNdjson(await (await call('/t/api/records', read)).text()))).toEqual([
      'w:0',
      'w:1',
    ]);
    let text = '';
    while (!text.includes('w:1')) text += (await tail.read()).value;
    await tail.cancel();
    await expect
      .poll(async () => (await call('/t/metrics')).text())
      .toContain('logspool_tail_readers 0');
    expect((await call('/logs')).status).toBe(404);
    expect((await call('/t/logs')).headers.get('allow')).toBe('POST');
  });
});
