// The scenes that must come out right in every browser engine.
import { unzipSync } from 'fflate';
import { expect, test } from 'vitest';
import {
  burst,
  configurePage,
  fileNames,
  flush,
  messagesOf,
  numbered,
  status,
  storedMessages,
} from './logging.mjs';
import { testPage } from './site.mjs';

const SHIP = { ship: { url: '/logs' } };

export function mainJobScenes(scene) {
  test('logs, rolls, ships, outlives a reload and exports', async () => {
    const file = { maxFileSize: '100KB', maxBackups: 9, ...SHIP };
    const page = await scene.open();
    await configurePage(page, file);
    await page.evaluate(() => logspool.MDC.put('user', 'u-17'));
    await burst(page, 1000);
    await flush(page, { ship: true });
    await page.reload();
    await configurePage(page, file);
    await burst(page, 1000, 'record', 1000);
    await flush(page, { ship: true });

    expect(await fileNames(page)).toEqual(['app.log', 'app.log.1', 'app.log.2', 'app.log.3']);
    expect(await storedMessages(page)).toEqual(numbered(2000));
    expect(messagesOf(scene.site.received)).toEqual(numbered(2000));
    const session = await page.evaluate(() => logspool.session.id);
    expect(
      scene.site.received.filter(
        (record) => record.session === session && record.mdc.user === 'u-17',
      ),
    ).toHaveLength(2000);
    expect(await status(page)).toMatchObject({
      storage: 'indexeddb',
      thread: 'worker',
      waiting: 0,
      unshipped: 0,
      dropped: 0,
    });

    const zip = await page.evaluate(async () => [
      ...new Uint8Array(await (await store.exportSession()).arrayBuffer()),
    ]);
    const lines = Buffer.from(unzipSync(new Uint8Array(zip))['records.ndjson'])
      .toString()
      .trimEnd()
      .split('\n');
    expect(lines.map((line) => JSON.parse(line))).toEqual(scene.site.received);
  });

  test('ships on the next visit what an outage kept back', async () => {
    scene.site.answer = (response) => response.writeHead(503).end();
    const page = await scene.open();
    await configurePage(page, SHIP);
    await burst(page, 1000);
    await expect(flush(page, { ship: true })).rejects.toThrow(/could not ship.*503/);
    await page.close();
    const next = await scene.open();
    scene.site.answer = undefined;
    await configurePage(next, SHIP);
    await expect.poll(() => messagesOf(scene.site.unique()).sort()).toEqual(numbered(1000).sort());
  });
}

export function pageEndScenes(scene) {
  test('keeps a burst when the tab is closed right after it', async () => {
    const page = await scene.open();
    await configurePage(page, SHIP);
    await burst(page, 1000);
    await page.close();
    const next = await scene.open();
    await configurePage(next, SHIP);
    await expect.poll(() => storedMessages(next)).toEqual(numbered(1000));
    await expect.poll(() => scene.site.unique().length).toBe(1000);
  });

  test('keeps the last task and a pagehide handler over a reload, in order and once', async () => {
    const page = await scene.open();
    await page.evaluate(() =>
      addEventListener('pagehide', () => logspool.getLogger().info('early listener')),
    );
    await configurePage(page);
    await Promise.all([
      page.waitForNavigation(),
      page.evaluate(() => {
        addEventListener('pagehide', () => logspool.getLogger().info('late listener'));
        setTimeout(() => {
          for (let n = 0; n < 3000; n++) logspool.getLogger().info(`record ${n}`);
          location.reload();
        }, 50);
      }),
    ]);
    await configurePage(page);
    await burst(page, 1, 'next visit');
    expect(await storedMessages(page)).toEqual([
      ...numbered(3000),
      'early listener',
      'late listener',
      'next visit 0',
    ]);
    expect(await page.evaluate(() => Object.keys(localStorage))).toEqual([]);
  });

  test('keeps what is logged before the worker has started', async () => {
    const page = await scene.open();
    scene.site.routes['/slow-worker.js'] = () => {};
    scene.site.routes['/brief'] = testPage(`
      logspool.getLogger().info('before configure');
      logspool.configure({ workerUrl: '/slow-worker.js', root: { appenders: [logspool.rollingFile()] } });
      logspool.getLogger().error('before the worker');
      await new Promise((resolve) => {
        window.Worker = new Proxy(Worker, { construct: (Real, args) => (resolve(), new Real(...args)) });
      });
      location.replace('/after');`);
    await page.evaluate(() => void setTimeout(() => location.assign('/brief'), 50));
    const isThere = () =>
      page.evaluate(() => location.pathname === '/after' && !!window.store).catch(() => false);
    await expect.poll(isThere).toBe(true);
    expect(await storedMessages(page)).toEqual(['before configure', 'before the worker']);
  });
}

export function manyTabScenes(scene) {
  test('four tabs write one file while it rolls, with no gap and no repeat', async () => {
    const count = 3000;
    const tabs = [];
    for (let n = 0; n < 4; n++) {
      tabs.push(await scene.open());
      await configurePage(tabs[n], { maxFileSize: '64KB', maxBackups: 100, ...SHIP });
    }
    // All start at one signal, since some drivers can only talk to one tab at a time.
    for (const [tab, page] of tabs.entries()) {
      await page.evaluate(
        (tab, count) => {
          const started = new Promise(
            (resolve) => ((window.start = new BroadcastChannel('start')).onmessage = resolve),
          );
          window.done = started.then(async () => {
            for (let n = 0; n < count; n++) {
              logspool.getLogger().info(`tab${tab} ${n}`);
              if (n % (25 + 40 * tab) === 0) await logspool.flush();
            }
            await logspool.flush({ ship: true });
          });
        },
        tab,
        count,
      );
    }
    await tabs[0].evaluate(() => new BroadcastChannel('start').postMessage(''));
    for (const page of tabs) await page.evaluate(() => window.done);

    const stored = await storedMessages(tabs[0]);
    for (const tab of tabs.keys()) {
      expect(stored.filter((message) => message.startsWith(`tab${tab}`))).toEqual(
        numbered(count, `tab${tab}`),
      );
    }
    const writerChanges = stored.filter((message, at) => at && message[3] !== stored[at - 1][3]);
    expect(writerChanges.length).toBeGreaterThan(8);
    const sizes = await tabs[0].evaluate(async () =>
      (await store.listFiles()).filter(({ name }) => name !== 'app.log').map(({ size }) => size),
    );
    expect(sizes.length).toBeGreaterThan(20);
    expect(sizes.filter((size) => size < 65_536 || size > 65_536 + 200)).toEqual([]);
    expect(scene.site.unique()).toHaveLength(4 * count);
    for (const page of tabs) expect((await status(page)).lastError).toBeUndefined();
  });

  test('an idle tab ships what a closed one left', async () => {
    const idle = await scene.open();
    await configurePage(idle, SHIP);
    const closing = await scene.open();
    await configurePage(closing, {
      ship: { url: '/logs', interval: 3_600_000, headers: { 'x-tab': 'closing' } },
    });
    scene.site.answer = (response, request) => {
      if (!request.headers['x-tab']) request.keep();
      response.writeHead(request.headers['x-tab'] ? 503 : 204).end();
    };
    await burst(closing, 500);
    await flush(closing);
    await closing.close();
    await expect.poll(() => scene.site.unique().length, { timeout: 15_000 }).toBe(500);
  });
}
