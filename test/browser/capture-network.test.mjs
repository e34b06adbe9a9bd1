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
  });

  test.each(WAYS_TO_LEAVE)('a request that a %s cancels has not failed', async (leave) => {
    const lines = await leaveWithRequests(scene, leave);
    expectOnlyTheRealFailure(lines);
    if (leave === 'reload') expect(lines).toContain('INFO GET /never?by=fetch aborted');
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
