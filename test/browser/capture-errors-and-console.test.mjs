import { readFile } from 'node:fs/promises';
import { describe, expect, test } from 'vitest';
import { openWith } from '../support/capture-page.mjs';
import { messagesIn, recordsIn } from '../support/records.mjs';
import { useScene } from '../support/scene.mjs';

const scene = useScene();

describe('errors', () => {
  test('uncaught errors, rejections and failed resources, with no secret of a URL', async () => {
    const script = `
      window.seen = 0;
      onerror = onunhandledrejection = (event) => void (seen += !event.defaultPrevented);
      setTimeout(() => { throw new RangeError('boom', { cause: 'fuse' }); });
      setTimeout(() => { Promise.reject({ code: 7, password: 'hunter2' }); });
      setTimeout(() => { throw null; });
      document.body.append(Object.assign(new Image(), { src: '/status?is=404&token=hunter2' }));`;
    const page = await openWith(scene, 'captureErrors', { script, path: '?q=hunter2' });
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
      data: { url: `${scene.site.url}/app?q=[REDACTED]`, line: expect.any(Number) },
      error: { cause: 'fuse', stack: expect.stringMatching(/q=\[REDACTED]:\d+:\d+/) },
    });
    expect(JSON.stringify(await recordsIn(page))).not.toContain('hunter2');
    expect(await page.evaluate(() => window.seen)).toBe(3);
  });

  test("a throw in the app's worker gives one record, with its stack and the page's user", async () => {
    const failing = `function parse() { throw new TypeError('bad row'); }
      onmessage = () => { for (let n = 0; n < 3; n++) setTimeout(parse); };
      postMessage('ready');`;
    scene.site.routes['/plain.js'] = failing;
    scene.site.routes['/capturing.js'] = `
      import { configure } from '/dist/cdn/logspool.js';
      import { captureErrors } from '/dist/cdn/capture.js';
      configure({ root: { appenders: [{ append: ({ message }) => postMessage(message) }] } });
      captureErrors();
      ${failing}`;
    const script = `
      logspool.MDC.put('user', 'ann');
      window.loggedInWorker = [];
      window.run = (url, onerror) => {
        const worker = Object.assign(new Worker(url, { type: 'module' }), { onerror });
        worker.onmessage = ({ data }) =>
          data === 'ready' ? worker.postMessage('go') : loggedInWorker.push(data);
      };
      run('/capturing.js');`;
    const page = await openWith(scene, 'captureErrors', { script });
    const count = async () =>
      (await recordsIn(page)).reduce((sum, { data }) => sum + (data.count ?? 1), 0);
    await expect.poll(count).toBe(3);
    expect((await recordsIn(page))[0]).toMatchObject({
      message: 'Uncaught TypeError: bad row',
      mdc: { user: 'ann' },
      error: { name: 'TypeError', stack: expect.stringMatching(/at parse .*capturing\.js/) },
    });

    // With no capture in the worker the page logs what it has, and what it handles the worker logs.
    await page.evaluate(`run('/plain.js'); run('/capturing.js?handled', () => false)`);
    await expect.poll(count).toBe(6);
    await expect
      .poll(() => page.evaluate('loggedInWorker'))
      .toEqual(['Uncaught TypeError: bad row', 'Uncaught TypeError: bad row (3 times in all)']);
  });

  test("a stack reaches the app's frame below those of a framework, until the undo", async () => {
    const script = `
      const framework = (depth) => (depth ? framework(depth - 1) + 1 : null.render);
      setTimeout(function checkout() { framework(20); });`;
    const page = await openWith(scene, 'captureErrors', { script });
    await expect.poll(async () => (await recordsIn(page))[0]?.error.stack).toContain('at checkout');
    expect(await page.evaluate('undo(), Error.stackTraceLimit')).toBe(10);
  });

  test('a CSP violation is logged once', async () => {
    const script = `
      window.violations = 0;
      addEventListener('securitypolicyviolation', () => violations++);
      for (const n of [1, 2]) fetch('/status?is=200&token=hunter2').catch(() => {});`;
    const headers = { 'content-security-policy': "connect-src 'none'" };
    const page = await openWith(scene, 'captureErrors', { script, headers });
    await page.waitForFunction('violations');
    const blocked = `${scene.site.url}/status?is=200&token=[REDACTED]`;
    expect(await recordsIn(page)).toMatchObject([{ data: { directive: 'connect-src', blocked } }]);
  });

  test('an appender that rejects for every record does not loop', async () => {
    const script = `
      window.rejections = 0;
      addEventListener('unhandledrejection', () => rejections++);
      logspool.getLogger().addAppender({ append: async () => { throw new Error('again'); } });
      logspool.getLogger().info('start');`;
    const page = await openWith(scene, 'captureErrors', { script });
    await page.waitForFunction('rejections > 3');
    expect(await messagesIn(page)).toContain('Unhandled rejection: Error: again (2 times in all)');
    expect(await page.evaluate(() => window.rejections)).toBeLessThan(10);
  });
});

describe('console', () => {
  test("a warning's URLs are masked as captured ones, and so are those of its error", async () => {
    const page = await openWith(scene, 'captureConsole');
    await page.evaluate(() => {
      console.warn('No route for "/find?q=fern"', new Error('GET /api?q=fern'), { tries: 1 });
      console.log('opened /list?sort=price');
    });
    const records = await recordsIn(page);
    expect(records.map(({ message }) => message)).toEqual([
      'No route for "/find?q=[REDACTED]" Error: GET /api?q=[REDACTED]',
      'opened /list?sort=price',
    ]);
    expect(JSON.stringify(records)).not.toContain('fern');
  });

  test('lines are logged by level, and the console still points at the caller', async () => {
    const page = await openWith(scene, 'captureConsole');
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
    const page = await openWith(scene, 'captureConsole');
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
    const page = await openWith(scene, 'captureConsole');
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
