import { expect, test } from 'vitest';
import { browserEntries } from '../../scripts/entries.mjs';
import { messagesOf } from '../support/logging.mjs';
import { pageWith, startHost } from './support/host.mjs';
import { countListeners } from './support/listeners.mjs';
import { installed } from './support/project.mjs';
import { exerciseFrom, hostUnbundled, PACKAGE } from './support/unbundled.mjs';
import { expectFlawless, expectWholeJob, useVisitor, workerUrls } from './support/visitor.mjs';

const visit = useVisitor();

test('a plain module script, from the modules that bundlers use', async () => {
  const exercise = exerciseFrom('/logspool/index.js', '/logspool/store/index.js');
  const host = await hostUnbundled({ texts: { '/exercise.js': exercise } });
  await expectFlawless(await visit(host.url), () => host.received);
});

test('a plain module script, from the build for CDNs', async () => {
  const host = await hostUnbundled();
  await expectFlawless(await visit(host.url), () => host.received);
});

test('from a second origin, the worker runs with no warning', async () => {
  const cdn = await startHost({ folders: PACKAGE });
  const host = await hostUnbundled({ origin: cdn.url, folders: {} });
  const page = await visit(host.url);
  const status = await expectWholeJob(page, () => host.received);
  expect(status).toMatchObject({ storage: 'indexeddb', thread: 'worker' });
  expect(page.complaints).toEqual([]);
  expect(cdn.served).toContain('/logspool/logspool-worker.js');
});

test.each(browserEntries)('$specifier loads from a CDN in two rounds', async ({ name }) => {
  const entry = `/logspool/cdn/${name}.js`;
  const host = await startHost({ folders: PACKAGE, texts: { '/': pageWith(entry) } });
  const page = await visit(host.url);
  const text = await (await fetch(host.url + entry)).text();
  const others = host.served.filter((path) => path !== '/' && path !== entry);
  expect(others.filter((path) => !text.includes(path.split('/').at(-1)))).toEqual([]);
  expect(others.length).toBeLessThanOrEqual(12);
  expect(page.complaints).toEqual([]);
});

test("inside an app's own module worker", async () => {
  const host = await hostUnbundled({
    texts: {
      '/': pageWith('/start.js'),
      '/start.js': `new Worker('/plain/main.js', { type: 'module' })`,
    },
  });
  const page = await visit(host.url);
  await expect.poll(() => workerUrls(page)).toContain(`${host.url}/plain/main.js`);
  const status = await expectWholeJob(page.workers()[0], () => host.received);
  expect(status).toMatchObject({ storage: 'indexeddb', thread: 'worker' });
  expect(page.complaints).toEqual([]);
});

test('two copies on a page double no worker, listener or line', async () => {
  const dist = installed('logspool/dist');
  const host = await startHost({ folders: { '/a/': dist, '/b/': dist }, texts: { '/': '' } });
  const page = await visit(host.url);
  // As text, because Vitest rewrites `import()` in a function.
  const use = (copy, main, capture) =>
    page.evaluate(`(async () => {
      const { configure, flush, getLogger, rollingFile, session } = await import('${main}');
      const { captureConsole, captureErrors } = await import('${capture}');
      configure({ root: { appenders: [rollingFile({ ship: { url: '/logs' } })] } });
      captureConsole();
      captureErrors();
      globalThis.first ??= getLogger('first');
      first.info('first logger, ${copy}');
      getLogger('own').info('own logger, ${copy}');
      console.info('console, ${copy}');
      await flush({ ship: true });
      return session.id;
    })()`);

  const session = await use('a', '/a/index.js', '/a/capture/index.js');
  const listeners = await countListeners(page);
  expect(await use('b', '/b/cdn/logspool.js', '/b/cdn/capture.js')).toBe(session);

  expect(messagesOf(host.received)).toEqual(
    ['a', 'b'].flatMap((copy) => [
      `first logger, ${copy}`,
      `own logger, ${copy}`,
      `console, ${copy}`,
    ]),
  );
  expect(workerUrls(page)).toHaveLength(1);
  expect(listeners).toHaveProperty('pagehide');
  expect(await countListeners(page)).toEqual(listeners);
  expect(page.complaints).toEqual([]);
});
