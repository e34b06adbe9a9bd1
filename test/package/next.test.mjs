import { expect, test } from 'vitest';
import { freePort, stored, tempFolder } from '../support/collector.mjs';
import { startHost } from './support/host.mjs';
import { run, startServer } from './support/project.mjs';
import { expectFlawless, useVisitor } from './support/visitor.mjs';

const visit = useVisitor();

/** The app logs while it renders on the server, and its page ships to a route with the collector. */
async function expectWorkingApp(command) {
  const dir = tempFolder();
  const address = ['--hostname', '127.0.0.1', '--port', await freePort()];
  // The dev server asks the registry for a newer Next.js, and that request stays on this machine.
  const variables = [`LOGS_DIR=${dir}`, `npm_config_registry=${(await startHost()).url}`];
  const server = await startServer('next', 'env', ...variables, 'next', command, ...address);
  expect(await (await fetch(server.url)).text()).toContain('<h1>Shop</h1>');
  await expect.poll(() => server.output).toContain('rendered on the server');

  // The dev server compiles a route on its first request, for longer than a page waits.
  expect((await fetch(`${server.url}/logs`, { method: 'POST' })).status).toBe(400);
  await expectFlawless(await visit(server.url), () => stored(dir));
  // The index runs in a thread of its own, which the bundler must have left working.
  const headers = { authorization: 'Bearer t' };
  expect(await (await fetch(`${server.url}/api/sessions`, { headers })).json()).toHaveLength(1);
  expect(server.output).not.toMatch(/logspool:|error/i);
}

test.each(['--turbopack', '--webpack'])('Next.js, built with %s', async (bundler) => {
  expect(await run('next', 'next', 'build', bundler)).not.toMatch(/logspool|with warnings/);
  await expectWorkingApp('start');
});

test("Next.js's dev server", () => expectWorkingApp('dev'));
