import { readFile } from 'node:fs/promises';
import { describe, expect, test } from 'vitest';
import { messagesIn, recordsIn } from '../support/records.mjs';
import { useScene } from '../support/scene.mjs';
import { testPage } from '../support/site.mjs';

const scene = useScene();

const TRACE_ID = '4bf92f3577b34da6a3ce929d0e0e4736';
const TRACEPARENT = `00-${TRACE_ID}-00f067aa0ba902b7-01`;

/** A page with a stored file and `capture`, and with `window.undo` for the capture of that name. */
async function openWith(name, { script = '', path = '', headers = {} } = {}) {
  const html = testPage(`
    import * as capture from 'logspool/capture';
    window.capture = capture;
    window.file = logspool.rollingFile();
    logspool.configure({ root: { level: 'trace', appenders: [file] } });
    window.undo = capture.${name}();
    ${script}`);
  Object.assign(scene.site.routes, {
    '/app': (_, response) =>
      response
        .writeHead(200, { 'content-type': 'text/html', ...headers })
        .end(`${html}<h1>Hi</h1>`),
    '/down': (request) => request.socket.destroy(),
    '/never': () => {},
    '/status': (request, response) =>
      response
        .writeHead(Number(/is=(\d+)/.exec(request.url)[1]), {
          'server-timing': `traceparent;desc="00-${'a'.repeat(32)}-${'b'.repeat(16)}-01"`,
        })
        .end('the answer'),
  });
  return scene.open(`/app${path}`);
}

async function hide() {
  await (await scene.open()).bringToFront();
}

describe('errors', () => {
  test('uncaught errors, rejections and failed resources, with no secret of a URL', async () => {
    const script = `
      window.seen = 0;
      onerror = onunhandledrejection = (event) => void (seen += !event.defaultPrevented);
      setTimeout(() => { throw new RangeError('boom', { cause: 'fuse' }); });
      setTimeout(() => { Promise.reject({ code: 7, password: 'hunter2' }); });
      setTimeout(() => { throw null; });
      document.body.append(Object.assign(new Image(), { src: '/status?is=404&token=hunter2' }));`;
    const page = await openWith('captureErrors', { script, path: '?token=hunter2' });
    await expect
      .poll(async () => (await messagesIn(page, { level: 'error' })).sort())
      .toEqual([
        'Failed to load <img> /status?is=404&token=[REDACTED]',
        'Uncaught RangeError: boom',
        'Uncaught null',
        'Unhandled rejection: {"code":7,"password":"[REDACTED]"}',
      ]);
    expect((await recordsIn(page, { text: 'boom' }))[0]).toMatchObject({
      logger: 'capture.errors',
      data: { url: `${scene.site.url}/app?token=[REDACTED]`, line: expect.any(Number) },
      error: { cause: 'fuse', stack: expect.stringMatching(/token=\[REDACTED]:\d+:\d+/) },
    });
    expect(JSON.stringify(await recordsIn(page))).not.toContain('hunter2');
    expect(await page.evaluate(() => window.seen)).toBe(3);
  });

  test('a CSP violation is logged once', async () => {
    const script = `
      window.violations = 0;
      addEventListener('securitypolicyviolation', () => violations++);
      for (const n of [1, 2]) fetch('/status?is=200&token=hunter2').catch(() => {});`;
    const headers = { 'content-security-policy': "connect-src 'none'" };
    const page = await openWith('captureErrors', { script, headers });
    await page.waitForFunction('violations');
    const blocked = `${scene.site.url}/status?is=200&token=[REDACTED]`;
    expect(await recordsIn(page)).toMatchObject([{ data: { directive: 'connect-src', blocked } }]);
  });

  test('an appender that rejects for every record does not loop', async () => {
    const script = `
      performance.now = () => 0;
      window.rejections = 0;
      addEventListener('unhandledrejection', () => rejections++);
      logspool.getLogger().addAppender({ append: async () => { throw new Error('again'); } });
      logspool.getLogger().info('start');`;
    const page = await openWith('captureErrors', { script });
    await page.waitForFunction('rejections > 100');
    expect(await recordsIn(page, { logger: 'capture' })).toHaveLength(100);
  });
});

describe('console', () => {
  test('lines are logged by level, and the console still points at the caller', async () => {
    const page = await openWith('captureConsole');
    const shown = [];
    page.on('console', (line) => shown.push([line.type(), line.location().url]));
    scene.site.routes['/caller.js'] = `
      const { debug } = console;
      debug('detached');
      console.log('%s items', 3, { password: 'hunter2' });
      console.warn(new Map([[1, 2]]), [3]);
      console.error('failed', new TypeError('why'));
      console.assert(true, 'holds');
      console.assert(false, 'broken');`;
    await page.addScriptTag({ url: '/caller.js' });
    expect(await recordsIn(page, { logger: 'capture.console' })).toMatchObject([
      { level: 'DEBUG', message: 'detached' },
      { level: 'INFO', message: '3 items', data: { password: '[REDACTED]' } },
      { level: 'WARN', data: [{ 1: 2 }, [3]] },
      { level: 'ERROR', message: 'failed TypeError: why', error: { name: 'TypeError' } },
      { level: 'ERROR', message: 'Assertion failed: broken' },
    ]);
    expect(shown).toEqual(
      ['debug', 'log', 'warn', 'error', 'assert'].map((type) => [
        type,
        `${scene.site.url}/caller.js`,
      ]),
    );
  });

  test('appenders and getters that write to the console cause no loop', async () => {
    const page = await openWith('captureConsole');
    await page.evaluate(() => {
      const log = logspool.getLogger();
      log.addAppender(logspool.consoleAppender());
      log.addAppender({ append: ({ message }) => console.log(message) });
      log.info('logged');
      console.log('printed', {
        get noisy() {
          return console.log('getter');
        },
      });
    });
    expect(await messagesIn(page)).toEqual(['logged', 'printed']);
  });

  test('two calls and a second copy log a line once, until the last undo', async () => {
    const page = await openWith('captureConsole');
    await page.setRequestInterception(true);
    page.on('request', async (request) => {
      const [, path] = request.url().split('/copy/');
      if (!path) return request.continue();
      const body = await readFile(new URL(`../../dist/${path}`, import.meta.url));
      request.respond({ contentType: 'text/javascript', body });
    });
    await page.evaluate(`(async () => {
      const copy = await import('/copy/capture/index.js');
      const [second, third] = [capture.captureConsole(), copy.captureConsole()];
      console.log('three users');
      undo(), undo(), second();
      console.log('one user');
      const inner = console.log;
      console.log = (...args) => (window.outer = args, inner(...args));
      third();
      console.log('no user');
    })()`);
    expect(await messagesIn(page)).toEqual(['three users', 'one user']);
    expect(await page.evaluate(() => window.outer)).toEqual(['no user']);
  });
});

describe('network', () => {
  const outcomes = async (page) =>
    (await recordsIn(page, { logger: 'capture.network' })).map(
      ({ level, message }) => `${level} ${message}`,
    );

  test('fetch is logged without bodies, and behaves as before', async () => {
    const page = await openWith('captureNetwork');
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
    const page = await openWith('captureNetwork', { script });
    await expect
      .poll(async () => (await recordsIn(page)).map(({ logger }) => logger))
      .toEqual(['capture.network', 'capture.network', 'capture.errors']);
  });

  test('XHR is logged when it is reused, aborted, timed out or synchronous', async () => {
    const page = await openWith('captureNetwork');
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
    const page = await openWith('captureNetwork', { script });
    const thread = await page.evaluate(async () => {
      await logspool.shutdown();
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

test('navigation: routes, the connection and visibility', async () => {
  const page = await openWith('captureNavigation', { path: '#id_token=hunter2' });
  await page.evaluate(async () => {
    history.pushState(null, '', '/cart');
    history.replaceState({ only: 'state' }, '');
    history.replaceState(null, '', '/cart?password=hunter2');
    history.back();
    await new Promise((resolve) => (onpopstate = resolve));
    location.hash = 'top';
    await new Promise((resolve) => (onhashchange = resolve));
  });
  for (const offline of [true, false]) {
    await page.setOfflineMode(offline);
    await expect.poll(() => messagesIn(page)).toContain(offline ? 'offline' : 'online');
  }
  await hide();
  await expect
    .poll(() => messagesIn(page, { logger: 'capture.navigation' }))
    .toEqual([
      'page /app#id_token=[REDACTED]',
      'route /cart',
      'route /cart?password=[REDACTED]',
      'route /app#id_token=[REDACTED]',
      'route /app#top',
      'offline',
      'online',
      'page hidden',
    ]);
  expect(JSON.stringify(await recordsIn(page))).not.toContain('hunter2');
});

test.each(['close', 'reload'])('vitals that wait at a %s are stored', async (leave) => {
  const script = `
    // No timer of a second ever fires, so only the hiding of the page can log what waits.
    const { setTimeout } = window;
    window.setTimeout = (run, ms) => (ms === 1000 ? -1 : setTimeout(run, ms));
    window.observed = (type) => new Promise((resolve) =>
      new PerformanceObserver(resolve).observe({ type, buffered: true }));
    onclick = function slowClick() { for (const end = Date.now() + 250; Date.now() < end; ); };`;
  const page = await openWith('captureWebVitals', { script, path: '?token=hunter2' });
  await page.evaluate(async () => {
    await window.observed('largest-contentful-paint');
    document.querySelector('h1').style.marginTop = '300px';
    await window.observed('layout-shift');
  });
  await page.click('h1');
  await page.evaluate(() => window.observed('event').then(() => logspool.flush()));
  await page[leave]();

  const reader = await scene.open();
  const vitals = async () =>
    (await recordsIn(reader, { logger: 'capture.vitals' })).map(({ data }) => data);
  await expect
    .poll(async () => new Set((await vitals()).map(({ name }) => name)))
    .toEqual(new Set(['TTFB', 'FCP', 'LCP', 'CLS', 'INP']));
  const all = await vitals();
  const inp = all.findLast(({ name }) => name === 'INP');
  expect(inp.value).toBeGreaterThan(200);
  expect(inp.rating).toMatch(/needs-improvement|poor/);
  expect(inp.attribution.interactionType).toBe('pointer');
  expect(all.find(({ name }) => name === 'LCP').attribution.target).toContain('h1');
  expect(all.find(({ name }) => name === 'CLS').value).toBeGreaterThan(0);
  expect(JSON.stringify(all)).not.toContain('hunter2');
});

test('every undo leaves the page as it was', async () => {
  const page = await openWith('captureErrors');
  const isRestored = await page.evaluate(async () => {
    window.undo();
    const { open, send } = XMLHttpRequest.prototype;
    const before = [fetch, open, send, console.log];
    for (const start of Object.values(window.capture)) start()();
    await store.clear();
    console.log('unseen');
    history.pushState(null, '', '/unseen');
    await fetch('/status?is=500');
    reportError(new Error('unseen'));
    const after = [
      fetch,
      XMLHttpRequest.prototype.open,
      XMLHttpRequest.prototype.send,
      console.log,
    ];
    return before.every((method, n) => method === after[n]) && !Object.hasOwn(history, 'pushState');
  });
  await hide();
  expect([isRestored, await messagesIn(page)]).toEqual([true, []]);
});
