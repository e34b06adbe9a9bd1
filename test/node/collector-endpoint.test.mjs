import { Readable } from 'node:stream';
import { gzipSync } from 'node:zlib';
import express from 'express';
import fc from 'fast-check';
import { describe, expect, test } from 'vitest';
import {
  clientOf,
  HOSTILE,
  ids,
  mountCollector,
  record,
  records,
  serve,
  stored,
  TOKEN,
} from '../support/collector.mjs';
import { fromNdjson, ndjson } from '../support/ndjson.mjs';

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
    const message = 'x'.repeat(3 << 20);
    const body = (number) => gzipSync(ndjson(records(number * 5, number * 5 + 5, { message })));
    const waiting = [1, 2, 3, 4].map((number) => post(body(number), GZIP));
    await expect.poll(() => metric('logspool_pending_bytes')).toBeGreaterThan(60 << 20);
    const { status, headers } = await post(body(5), GZIP);
    expect([status, headers.get('retry-after')]).toEqual([503, '5']);
    release();
    expect((await Promise.all(waiting)).map(({ status }) => status)).toEqual([200, 200, 200, 200]);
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
