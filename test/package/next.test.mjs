import { expect, test } from 'vitest';
import { freePort } from '../support/collector.mjs';
import { startHost } from './support/host.mjs';
import { run, startServer } from './support/project.mjs';
import { expectFlawless, useVisitor } from './support/visitor.mjs';

const visit = useVisitor();

async function expectRendering(...command) {
  const address = ['--hostname', '127.0.0.1', '--port', await freePort()];
  const [server, host] = await Promise.all([
    startServer('next', 'next', ...command, ...address),
    startHost(),
  ]);
  const url = `${server.url}/?ship=${host.url}/logs`;
  expect(await (await fetch(url)).text()).toContain('<h1>Shop</h1>');
  await expect.poll(() => server.output).toContain('rendered on the server');

  await expectFlawless(await visit(url), () => host.received);
  expect(server.output).not.toMatch(/logspool:|error/i);
}

test.each(['--turbopack', '--webpack'])(
  'Next.js, built with %s, renders on the server and logs in the page',
  async (bundler) => {
    expect(await run('next', 'next', 'build', bundler)).not.toMatch(/logspool|with warnings/);
    await expectRendering('start');
  },
);
