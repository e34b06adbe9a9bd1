// Follows docs/tutorial.md with its files as they are printed, but for the ports.
import { readFileSync, rmSync } from 'node:fs';
import { expect, test } from 'vitest';
import { freePort } from '../support/collector.mjs';
import { sendReport } from '../support/report-dialog.mjs';
import { inProject, run, startServer, writeInProject } from './support/project.mjs';
import { useVisitor } from './support/visitor.mjs';
import { serveWithVite, VITE } from './support/vite.mjs';

const visit = useVisitor();
const tutorial = readFileSync('docs/tutorial.md', 'utf8');

const blocksOf = (language) =>
  [...tutorial.matchAll(new RegExp(`\`\`\`${language}\n(.*?)\`\`\``, 'gs'))].map(
    ([, code]) => code,
  );
const blockOf = (language) => blocksOf(language)[0];
const cli = (line) => run('tutorial', 'logspool', ...line.split(' '));

test('the tutorial leads from a failed click to an alert, its line and a resolved error', async () => {
  const port = await freePort();
  rmSync(inProject('tutorial'), { recursive: true, force: true });
  writeInProject('tutorial/index.html', blockOf('html'));
  writeInProject('tutorial/main.ts', blockOf('ts').replace('localhost:4580', `127.0.0.1:${port}`));
  await run('tutorial', 'node', VITE, 'build', '--sourcemap', 'hidden');
  const shop = await serveWithVite('tutorial', VITE, 'preview');

  const first = await visit(shop.url);
  // Clicks are logged once the page has been idle.
  await first.waitForNetworkIdle({ idleTime: 1500 });
  await first.type('input', 'winter');
  await first.click('#pay');
  await first.close();

  writeInProject('tutorial/chat.mjs', blockOf('js').replaceAll('4590', await freePort()));
  const chat = await startServer('tutorial', 'node', 'chat.mjs');
  const collect = ['collect', '--port', port, '--alert-webhook', chat.url];
  const collector = await startServer('tutorial', 'logspool', ...collect);
  await cli('maps dist --version 1.0.0');
  const second = await first.browserContext().newPage();
  await second.goto(shop.url);

  const [alert, records] = blocksOf('text');
  await expect.poll(() => chat.output).toContain(alert);
  const found = await cli('search --user u-17');
  for (const line of records.trim().split('\n')) expect(found).toContain(line.trim());
  const [id] = /\b[0-9a-f]{16}\b/.exec(await cli('errors'));
  await cli(`resolve ${id}`);
  expect(await cli('errors')).not.toContain(id);
  expect(await cli('errors --state resolved')).toContain(id);

  await second.click('#report');
  await sendReport(second, 'Paying does nothing', 'was sent');
  expect(collector.output).toContain('Paying does nothing');
  expect(await cli('reports')).toContain('Paying does nothing');
});
