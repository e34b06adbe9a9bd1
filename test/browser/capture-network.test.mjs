import { createHash } from 'node:crypto';
import { describe, expect, test } from 'vitest';
import { openWith } from '../support/capture-page.mjs';
import {
  expectOnlyTheRealFailure,
  leaveWithRequests,
  WAYS_TO_LEAVE,
} from '../support/leave-with-requests.mjs';
import { recordsIn } from '../support/records.mjs';
import { useScene } from '../support/scene.mjs';

const scene = useScene();

const TRACE_ID = '4bf92f3577b34da6a3ce929d0e0e4736';
const TRACEPARENT = `00-${TRACE_ID}-00f067aa0ba902b7-01`;

describe('network', () => {
  const outcomes = async (page) =>
    (await recordsIn(page, { logger: 'capture.network' })).map(
      ({ level, message }) => `${level} ${message}`,
    );

  test('fetch is logged without bodies, and behaves as before', async () => {
    const page = await openWith(scene, 'captureNetwork');
    const seen = await page.evaluate(async (traceparent) => {
      const init = { method: 'post', body: 'the request', headers: { traceparent } };
      const response = await fetch(new Request('/status?is=502&token=hunter2', init));
      await fetch(new URL('/status?is=404', location.href));
      const nameOf = (request) => request.catch(({ name }) => name);
      return [
        await response.text(),
        await nameOf(fetch('/down')),
        await nameOf(fetch('/never', { signal: AbortSignal.abort() })),
        await nameOf(fetch('/never', { signal: AbortSignal.timeout(1) })),
        await nameOf(fetch('http://[')),
      ];
    }, TRACEPARENT);
    expect(seen).toEqual(['the answer', 'TypeError', 'AbortError', 'TimeoutError', 'TypeError']);
    expect(await outcomes(page)).toEqual([
      'ERROR POST /status?is=502&token=[REDACTED] 502',
      'WARN GET /status?is=404 404',
      'ERROR GET /down failed',
      'INFO GET /never aborted',
      'ERROR GET /never timed out',
      'ERROR GET http://[ failed',
    ]);
    const records = await recordsIn(page);
    expect(records[0].data).toMatchObject({ duration: expect.any(Number), traceId: TRACE_ID });
    expect(records[1].data.traceId).toBe('a'.repeat(32));
    expect(JSON.stringify(records)).not.toMatch(/hunter2|the request|the answer/);
  });

  test('a failed fetch that the app ignores is still an unhandled rejection, once', async () => {
    const script = `capture.captureErrors(); await fetch('/down').catch(() => {}); fetch('/down');`;
    const page = await openWith(scene, 'captureNetwork', { script });
    await expect
      .poll(async () => (await recordsIn(page)).map(({ logger }) => logger))
      .toEqual(['capture.network', 'capture.network', 'capture.errors']);
    const { error } = (await recordsIn(page)).at(-1);
    expect(error).toMatchObject({ method: 'GET', url: `${scene.site.url}/down`, status: 0 });
  });

  test('the error of a fetch that timed out names its request', async () => {
    const script = `capture.captureErrors(); fetch('/never', { signal: AbortSignal.timeout(1) });`;
    const page = await openWith(scene, 'captureNetwork', { script });
    await expect
      .poll(async () => (await recordsIn(page)).at(-1)?.error)
      .toMatchObject({ name: 'TimeoutError', method: 'GET', url: `${scene.site.url}/never` });
  });

  test.each(WAYS_TO_LEAVE)('a request that a %s cancels has not failed', async (leave) => {
    const lines = await leaveWithRequests(scene, leave);
    expectOnlyTheRealFailure(lines);
    if (leave === 'reload') expect(lines).toContain('INFO GET /never?fetch aborted');
  });

  test('a request leads to the back end by its id and its trace, and has its operation', async () => {
    const sent = [];
    scene.site.routes['/api'] = ({ headers }, response) => {
      sent.push(headers);
      response
        .writeHead(200, { 'x-request-id': `r${sent.length}`, 'access-control-allow-origin': '*' })
        .end();
    };
    const script = `capture.captureNetwork({ traceOrigins: [location.origin] });`;
    const page = await openWith(scene, 'captureNetwork', { script });
    await page.evaluate(async (traceparent) => {
      const post = (body) => ({ method: 'POST', body: JSON.stringify(body) });
      await fetch('/api', post({ operationName: 'GetCart', variables: { q: 'fern' } }));
      await fetch(new Request('/api?operationName=Me', { headers: { 'x-own': 'kept' } }));
      const xhr = new XMLHttpRequest();
      xhr.open('POST', '/api', false);
      xhr.send(post({ query: '\n  mutation Pay($id: ID) { pay }' }).body);
      await fetch('/api', { ...post({ query: 'query for ferns' }), headers: { traceparent } });
      await fetch(`http://localhost:${location.port}/api`);
    }, TRACEPARENT);
    const records = await recordsIn(page);
    expect(records[0].message).toBe('POST /api (GetCart) 200');
    expect(records.map(({ data }) => data.operation)).toEqual([
      'GetCart',
      'Me',
      'Pay',
      undefined,
      undefined,
    ]);
    expect(records.slice(0, 4).map(({ data }) => data.requestId)).toEqual(['r1', 'r2', 'r3', 'r4']);
    expect(sent.map(({ traceparent }) => traceparent)).toEqual([
      ...records.slice(0, 3).map(({ data }) => `00-${data.traceId}-${data.spanId}-01`),
      TRACEPARENT,
      undefined,
    ]);
    expect(sent[1]).toMatchObject({ 'x-own': 'kept', referer: `${scene.site.url}/app` });
    expect(JSON.stringify(records)).not.toContain('fern');
  });

  test('sockets are logged when they fail or close abnormally, without their messages', async () => {
    scene.site.routes['/socket'] = ({ headers, socket, url }) => {
      const key = `${headers['sec-websocket-key']}258EAFA5-E914-47DA-95CA-C5AB0DC85B11`;
      const accept = createHash('sha1').update(key).digest('base64');
      const code = Number(/code(\d+)/.exec(url)[1]);
      socket.write(
        `HTTP/1.1 101 OK\r\nUpgrade: websocket\r\nConnection: Upgrade\r\nSec-WebSocket-Accept: ${accept}\r\n\r\n`,
      );
      socket.end(Buffer.from([0x81, 4, ...Buffer.from('fern'), 0x88, 2, code >> 8, code & 255]));
    };
    scene.site.routes['/events'] = (_, response) =>
      response.writeHead(200, { 'content-type': 'text/event-stream' }).end('data: fern\n\n');
    const page = await openWith(scene, 'captureNetwork');
    await page.evaluate(async () => {
      const ended = (socket, type) => new Promise((resolve) => (socket[`on${type}`] = resolve));
      for (const path of ['/socket?code1000', '/socket?code1011', '/down?user=ann']) {
        await ended(new WebSocket(`ws://${location.host}${path}`), 'close');
      }
      const givenUp = new WebSocket(`ws://${location.host}/never`);
      givenUp.close();
      await ended(givenUp, 'close');
      for (const path of ['/status?is=500', '/events']) {
        const source = new EventSource(path);
        await ended(source, 'error');
        source.close();
      }
    });
    const origin = scene.site.url.replace('http', 'ws');
    expect(await outcomes(page)).toEqual([
      `WARN WebSocket ${origin}/socket?code1011 disconnected`,
      `ERROR WebSocket ${origin}/down?user=[REDACTED] failed`,
      'ERROR EventSource /status?is=500 failed',
      'WARN EventSource /events disconnected',
    ]);
    const records = await recordsIn(page);
    expect(records[0].data).toMatchObject({ type: 'websocket', code: 1011 });
    expect(JSON.stringify(records)).not.toContain('fern');
  });

  test('a lost connection belongs to the user of that moment', async () => {
    let stream;
    scene.site.routes['/events'] = (_, response) => {
      stream = response.writeHead(200, { 'content-type': 'text/event-stream' });
      stream.write('data: 1\n\n');
    };
    const page = await openWith(scene, 'captureNetwork');
    await page.evaluate(async () => {
      logspool.MDC.put('user', 'ann');
      await new Promise((resolve) => (new EventSource('/events').onopen = resolve));
      logspool.session.renew();
      logspool.MDC.put('user', 'bob');
    });
    stream.end();
    await expect.poll(() => recordsIn(page)).toMatchObject([{ mdc: { user: 'bob' } }]);
  });

  test('XHR is logged when it is reused, aborted, timed out or synchronous', async () => {
    const page = await openWith(scene, 'captureNetwork');
    await page.evaluate(async (traceparent) => {
      const xhr = new XMLHttpRequest();
      const send = (url, then) =>
        new Promise((resolve) => {
          xhr.open('GET', url);
          xhr.setRequestHeader('TraceParent', traceparent);
          xhr.onloadend = resolve;
          xhr.send();
          then?.();
        });
      xhr.onload = () => logspool.getLogger('capture.network').info('the handler');
      await send('/status?is=200');
      xhr.onload = null;
      await send('/down');
      await send('/never', () => xhr.abort());
      await send('/never', () => (xhr.timeout = 1));
      xhr.timeout = 0;
      void send('/never');
      xhr.open('PUT', '/status?is=500', false);
      xhr.send('the request');
      xhr.open('GET', '/down', false);
      await Promise.try(() => xhr.send()).catch(() => {});
    }, TRACEPARENT);
    expect(await outcomes(page)).toEqual([
      'INFO GET /status?is=200 200',
      'INFO the handler',
      'ERROR GET /down failed',
      'INFO GET /never aborted',
      'ERROR GET /never timed out',
      'INFO GET /never aborted',
      'ERROR PUT /status?is=500 500',
      'ERROR GET /down failed',
    ]);
    expect((await recordsIn(page))[0].data.traceId).toBe(TRACE_ID);
  });

  test("logspool's own requests and ignored ones are left out, with no worker too", async () => {
    const script = `window.Worker = undefined; capture.captureNetwork({ ignore: [/is=201/] });`;
    const page = await openWith(scene, 'captureNetwork', { script });
    const thread = await page.evaluate(async () => {
      await logspool.shutdown();
      // As a wrapper does that first waits for a token.
      const inner = fetch;
      window.fetch = (...args) => Promise.resolve().then(() => inner(...args));
      const appenders = [logspool.rollingFile({ ship: { url: '/logs' } })];
      logspool.configure({ root: { appenders } });
      await fetch('/status?is=200');
      await fetch('/status?is=201');
      await logspool.flush({ ship: true });
      await store.sendSession('/status?is=202');
      return logspool.status().thread;
    });
    expect([thread, scene.site.received.length]).toEqual(['page', 1]);
    expect(await outcomes(page)).toEqual(['INFO GET /status?is=200 200']);
  });
});
