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
    const page = await openWith(scene, 'captureErrors', { script, path: '?token=hunter2' });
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
