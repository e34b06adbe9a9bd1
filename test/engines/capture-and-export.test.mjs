import { describe, expect, test } from 'vitest';
import { launchFirefox } from '../support/firefox.mjs';
import {
  expectOnlyTheRealFailure,
  leaveWithRequests,
  NO_BEFOREUNLOAD,
  WAYS_TO_LEAVE,
} from '../support/leave-with-requests.mjs';
import { fromNdjson } from '../support/ndjson.mjs';
import { useScene } from '../support/scene.mjs';
import { testPage } from '../support/site.mjs';
import { unzip } from '../support/unzip.mjs';
import { launchWebKit } from '../support/webkit.mjs';

const APP = `
  import * as capture from 'logspool/capture';
  logspool.configure({ root: { appenders: [logspool.rollingFile()] } });
  logspool.getLogger('capture.vitals').addAppender({ append: () => (window.hasVital = true) });
  window.printed = [];
  console.info = (...args) => printed.push(args);
  capture.captureAll();

  window.misbehave = async () => {
    const next = (target, type) => new Promise((done) => target.addEventListener(type, done));
    console.info('%s items', 3);
    console.warn('native', { password: 'hunter2' });
    history.pushState(null, '', '/cart');
    await fetch('/dist/missing?token=hunter2');
    const xhr = new XMLHttpRequest();
    xhr.open('POST', '/dist/missing');
    xhr.send();
    await next(xhr, 'loadend');
    setTimeout(() => { throw new Error('boom'); });
    await next(window, 'error');
    Promise.reject(new Error('lost'));
    await next(window, 'unhandledrejection');
  };`;

describe.each([
  ['Firefox', launchFirefox],
  ['WebKit', launchWebKit],
])('%s', (engine, launch) => {
  const scene = useScene(launch);

  test.each(WAYS_TO_LEAVE)('a request that a %s cancels has not failed', async (leave) => {
    const lines = await leaveWithRequests(scene, leave);
    expectOnlyTheRealFailure(lines);
  });

  if (engine === 'WebKit') {
    test.each(WAYS_TO_LEAVE)('nor has it with no beforeunload before a %s', async (leave) => {
      expectOnlyTheRealFailure(await leaveWithRequests(scene, leave, NO_BEFOREUNLOAD));
    });
  }

  test('what is captured comes out in a zip that unzip opens', async () => {
    // WebKit rounds a first byte within a millisecond to zero, and web-vitals then reports none.
    scene.site.routes['/app'] = (_, response) => {
      response.setHeader('content-type', 'text/html');
      setTimeout(() => response.end(`${testPage(APP)}<h1>Hello</h1>`), 10);
    };
    const page = await scene.open('/app?token=hunter2');
    // WebKit's driver may answer before the page's modules have run.
    await expect.poll(() => page.evaluate(() => !!window.misbehave)).toBe(true);
    const { bytes, printed } = await page.evaluate(async () => {
      await window.misbehave();
      // The vitals are fetched once the app has started.
      while (!window.hasVital) await new Promise((resolve) => setTimeout(resolve, 20));
      const zip = await store.exportSession();
      return { bytes: new Uint8Array(await zip.arrayBuffer()).join(), printed: window.printed };
    });
    const files = unzip(Uint8Array.from(bytes.split(',')));
    const records = fromNdjson(files['records.ndjson']);
    const messages = records
      .filter(({ logger, data }) => logger !== 'capture.vitals' && data?.type !== 'visibility')
      .map(({ message }) => message);
    expect(messages).toEqual([
      'page /app?token=[REDACTED]',
      '3 items',
      'native',
      'route /cart',
      'GET /dist/missing?token=[REDACTED] 404',
      'POST /dist/missing 404',
      'Uncaught Error: boom',
      'Unhandled rejection: Error: lost',
    ]);
    expect(printed).toEqual([['%s items', 3]]);
    expect(records.map(({ data }) => data?.name)).toContain('TTFB');
    expect(files['records.ndjson']).not.toContain('hunter2');
    expect(files['report.html']).toContain('<!doctype html>');
  });
});
