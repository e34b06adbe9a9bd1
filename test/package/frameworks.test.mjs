import { expect, test } from 'vitest';
import { messagesOf } from '../support/logging.mjs';
import { startHost } from './support/host.mjs';
import { inProject, run, writeInProject } from './support/project.mjs';
import { snippetsOf } from './support/snippets.mjs';
import { serveWithVite, VITE } from './support/vite.mjs';
import { expectFlawless, useVisitor, workerUrls } from './support/visitor.mjs';

const visit = useVisitor();

test('a Vue app built with Vite does the whole job', async () => {
  expect(await run('vue', 'node', VITE, 'build')).not.toMatch(/warn|\(!\)|externalized/i);
  const host = await startHost({ folders: { '/': inProject('vue/dist') } });
  await expectFlawless(await visit(host.url), () => host.received);
});

test("logging Vue's state and components subscribes to nothing, and Vue has no warning", async () => {
  const [server, host] = await Promise.all([serveWithVite('vue', VITE), startHost()]);
  const page = await visit(`${server.url}?ship=${host.url}/logs`);
  await page.waitForFunction(() => globalThis.logInEffect);

  expect(await page.evaluate(() => globalThis.logInEffect())).toBe(1);
  expect(page.complaints).toEqual([]);
  expect(messagesOf(host.received)).toContain('rendering');
  expect(host.received.find(({ message }) => message === 'logged').data).toEqual({
    items: [],
    coupon: 'none',
    owner: { name: 'u-17' },
  });
});

test("a prerendered SvelteKit app with the manual's hooks logs its state, routes and errors", async () => {
  const hooks = snippetsOf('docs/frameworks.md').find(({ heading }) => heading === 'SvelteKit');
  writeInProject('sveltekit/src/hooks.client.ts', hooks.code);
  await run('sveltekit', 'node', VITE, 'build');
  const host = await startHost({ folders: { '/': inProject('sveltekit/build') } });
  const page = await visit(host.url);
  await page.waitForFunction(() => globalThis.shop);
  expect(page.complaints).toEqual([]);

  await page.evaluate(() => globalThis.shop.add('B-2'));
  await page.waitForSelector('::-p-text(2 items)');

  await page.click('a');
  await page.waitForSelector('::-p-text(Internal Error)');
  await page.evaluate(() => globalThis.shop.flush({ ship: true }));
  const from = (logger) => host.unique().filter((record) => record.logger === logger);
  expect(from('shop')).toMatchObject([{ message: 'cart shown', data: { items: ['A-17'] } }]);
  expect(from('sveltekit')).toMatchObject([{ error: { name: 'TypeError', message: 'no items' } }]);
  expect(from('capture.navigation').at(-1).message).toContain('/cart');
  expect(workerUrls(page)).toEqual([expect.stringMatching(/^http.*logspool-worker/)]);
});
