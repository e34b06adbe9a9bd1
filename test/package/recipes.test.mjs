// Runs the manual's recipes as they are printed.
import { expect, test } from 'vitest';
import { mountCollector, stored } from '../support/collector.mjs';
import { messagesOf } from '../support/logging.mjs';
import { sendReport, untilInDialog } from '../support/report-dialog.mjs';
import { pageWith, startHost } from './support/host.mjs';
import { importTool, inProject, run, writeInProject } from './support/project.mjs';
import { snippetsOf } from './support/snippets.mjs';
import { useVisitor } from './support/visitor.mjs';

const visit = useVisitor();
const recipes = ['docs/recipes.md', 'docs/frameworks.md', 'docs/migrating.md'].flatMap(snippetsOf);

const PRELUDE = `
import * as logspool from 'logspool';
import * as store from 'logspool/store';
logspool.configure({ root: { appenders: [logspool.rollingFile()] } });
Object.assign(globalThis, { logspool, store });`;

/** Opens a page that has configured a stored file, and then runs `app` with the `recipe` imported. */
async function openWith(heading, app, routes) {
  const { code, extension } = recipes.find((recipe) => recipe.heading === heading);
  writeInProject('recipe/prelude.js', PRELUDE);
  writeInProject(`recipe/code.${extension}`, `${code}\nexport {};`);
  writeInProject(
    'recipe/main.jsx',
    `import './prelude.js';
    import * as recipe from './code.${extension}';
    globalThis.recipe = recipe;
    ${app}`,
  );
  const { build } = await importTool('esbuild');
  const { outputFiles } = await build({
    entryPoints: [inProject('recipe/main.jsx')],
    bundle: true,
    format: 'esm',
    jsx: 'automatic',
    define: { 'process.env.NODE_ENV': '"production"' },
    write: false,
  });
  const host = await startHost({
    texts: { '/': pageWith('/main.js'), '/main.js': outputFiles[0].text },
  });
  Object.assign(host.routes, routes);
  const page = await visit(host.url);
  await page.waitForFunction(() => globalThis.recipe);
  return { host, page };
}

const recordsOf = (page) => page.evaluate(() => Array.fromAsync(store.readRecords()));

test('React error boundary', async () => {
  const { page } = await openWith(
    'React error boundary',
    `import { createRoot } from 'react-dom/client';
    function Cart() { throw new TypeError('no items'); }
    createRoot(document.body).render(
      <recipe.ErrorBoundary fallback={<h1>Sorry</h1>}><Cart /></recipe.ErrorBoundary>,
    );`,
  );
  await page.waitForSelector('h1');
  expect(await recordsOf(page)).toMatchObject([
    {
      logger: 'react',
      data: { componentStack: expect.stringContaining('Cart') },
      error: { name: 'TypeError', message: 'no items' },
    },
  ]);
});

test('React 19', async () => {
  const { page } = await openWith(
    'React 19',
    `import { Component } from 'react';
    class Boundary extends Component {
      static getDerivedStateFromError = () => ({ failed: true });
      render = () => (this.state?.failed ? <h1>Sorry</h1> : this.props.children);
    }
    function Cart({ why }) { throw new TypeError(why); }
    const container = () => document.body.appendChild(document.createElement('div'));
    recipe.start(container(), <Cart why="no items" />);
    recipe.start(container(), <Boundary><Cart why="no prices" /></Boundary>);`,
  );
  const componentStack = expect.stringContaining('Cart');
  await expect
    .poll(() => recordsOf(page))
    .toMatchObject([
      { data: { handler: 'onUncaughtError', componentStack }, error: { message: 'no items' } },
      { data: { handler: 'onCaughtError', componentStack }, error: { message: 'no prices' } },
    ]);
});

test('React Router', async () => {
  const { page } = await openWith(
    'React Router',
    `import { createRoot } from 'react-dom/client';
    import { createBrowserRouter } from 'react-router';
    const fail = (thrown) => () => { throw thrown; };
    globalThis.router = createBrowserRouter([
      { path: '/', element: <h1>Home</h1> },
      { path: '/orders', loader: fail(new TypeError('no orders')) },
      { path: '/gone', loader: fail(new Response('', { status: 404 })) },
      { path: '/cart', Component: fail(new TypeError('no items')) },
    ]);
    createRoot(document.body).render(<recipe.Routes router={router} />);`,
  );
  await page.waitForSelector('h1');
  for (const path of ['/orders', '/gone', '/cart']) {
    await page.evaluate((path) => globalThis.router.navigate(path), path);
    await expect.poll(async () => (await recordsOf(page)).at(-1)?.data).toEqual({ path });
  }
  expect(await recordsOf(page)).toMatchObject([
    { level: 'ERROR', logger: 'router', error: { message: 'no orders' } },
    { level: 'WARN', error: { status: 404 } },
    { level: 'ERROR', error: { message: 'no items' } },
  ]);
});

test('Vue error handler', async () => {
  const { page } = await openWith(
    'Vue error handler',
    `import { createApp } from 'vue';
    const app = createApp({ name: 'Cart', render() { throw new TypeError('no items'); } });
    recipe.logErrors(app);
    app.mount(document.body);`,
  );
  expect(await recordsOf(page)).toMatchObject([
    { logger: 'vue', data: { component: 'Cart' }, error: { message: 'no items' } },
  ]);
});

test("a returning user's new tab names the user, and another user gets another session", async () => {
  const me = (_, response) => response.end('{"id":"u-17"}');
  const { page } = await openWith('Knowing whose records they are', '', { '/api/me': me });
  await page.evaluate(() => {
    for (const user of ['u-17', 'u-18', undefined]) {
      logspool.getLogger('shop').info(`before ${user}`);
      globalThis.recipe.setUser(user);
    }
    logspool.getLogger('shop').info('signed out');
  });

  const records = await recordsOf(page);
  expect(records.map(({ mdc }) => mdc?.user)).toEqual(['u-17', 'u-17', 'u-18', undefined]);
  expect(new Set(records.map(({ session }) => session)).size).toBe(3);
});

test('a "Report a problem" button sends the session', async () => {
  const collector = await mountCollector();
  const { page } = await openWith(
    'A "Report a problem" button',
    `document.body.innerHTML = '<button>Report</button>';
    recipe.offerReport(document.querySelector('button'));
    logspool.getLogger('shop').error('payment failed');`,
    { '/sessions': collector.handler },
  );

  await page.click('button');
  await untilInDialog(page, 'dl');
  await sendReport(page, 'Paying fails', 'was sent');
  expect(messagesOf(stored(collector.dir))).toEqual(['payment failed']);
});

test("consent, and erasing a user's logs", async () => {
  const { host, page } = await openWith("Consent and erasing a user's logs", '');
  await page.evaluate(async () => {
    const log = logspool.getLogger('shop');
    globalThis.recipe.startLogging(false);
    log.info('before consent');
    globalThis.recipe.startLogging(true);
    logspool.MDC.put('user', 'u-17');
    log.info('with consent');
    await logspool.flush();
    globalThis.recipe.startLogging(true);
    await logspool.flush({ ship: true });
    log.info('not shipped yet');
    await globalThis.recipe.eraseLogs();
    log.info('after erasing');
  });
  await page.reload();

  expect(await recordsOf(page)).toEqual([]);
  expect(await page.evaluate(() => JSON.stringify([localStorage, sessionStorage]))).not.toContain(
    'u-17',
  );
  expect(messagesOf(host.received)).toEqual(['with consent']);
});

test('moving from console', async () => {
  const { page } = await openWith('console', `console.log('added', { sku: 'A-17' });`);
  expect(await recordsOf(page)).toMatchObject([
    { level: 'INFO', message: expect.stringMatching(/^added/) },
  ]);
});

test('moving from loglevel', async () => {
  const { page } = await openWith(
    'loglevel',
    `import loglevel from 'loglevel';
    loglevel.debug('moved', 1, 2);
    loglevel.getLogger('cart').error('failed', { id: 7 }, new Error('declined'));`,
  );
  expect(await recordsOf(page)).toMatchObject([
    { level: 'DEBUG', logger: 'root', message: 'moved', data: [1, 2] },
    {
      level: 'ERROR',
      logger: 'cart',
      message: 'failed',
      data: { id: 7 },
      error: { message: 'declined' },
    },
  ]);
});

const codeUnder = (heading) => recipes.find((recipe) => recipe.heading === heading).code;

test("the server's records are JSON lines, which `cat` merges with the browser's", async () => {
  const { transform } = await importTool('esbuild');
  const { code } = await transform(codeUnder('Logging on the server'), { loader: 'ts' });
  const request = `new Request('http://shop/', { headers: { 'x-request-id': 'r-1' } })`;
  writeInProject('recipe/server.mjs', `${code}\nloggerFor(${request}).error('no cart');`);
  const output = await run('recipe', 'node', 'server.mjs');
  const record = JSON.parse(output);
  expect(record).toMatchObject({ message: 'no cart', mdc: { requestId: 'r-1' } });

  const lineAt = (message, ms) => {
    const time = new Date(Date.parse(record.time) + ms);
    return `${JSON.stringify({ ...record, id: `page:${ms + 9}`, time, message })}\n`;
  };
  writeInProject('recipe/server.log', output);
  writeInProject('recipe/browser.log', lineAt('clicked', -5) + lineAt('failed', 5));
  const merged = await run('recipe', 'logspool', 'cat', 'server.log', 'browser.log');
  expect(merged).toMatch(/clicked.*no cart.*failed/s);
});

test('the unit test passes though a module logs as it is imported', async () => {
  writeInProject(
    'recipe/noisy.js',
    `import { getLogger } from 'logspool';\ngetLogger().info('loaded');`,
  );
  writeInProject(
    'recipe/logs.test.ts',
    `import './noisy.js';\n${codeUnder("Testing an app's logs")}`,
  );
  expect(await run('recipe', 'vitest', 'run', 'logs.test.ts')).toMatch(/1 passed/);
});
