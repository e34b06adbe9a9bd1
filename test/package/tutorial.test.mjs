// Follows docs/tutorial.md with its files as they are printed, but for the collector's port.
import { readFileSync, rmSync } from 'node:fs';
import { expect, test } from 'vitest';
import { freePort, stored } from '../support/collector.mjs';
import { messagesOf } from '../support/logging.mjs';
import { sendReport } from '../support/report-dialog.mjs';
import { inProject, run, startServer, writeInProject } from './support/project.mjs';
import { useVisitor } from './support/visitor.mjs';
import { serveWithVite, VITE } from './support/vite.mjs';

const visit = useVisitor();
const tutorial = readFileSync('docs/tutorial.md', 'utf8');

const blockOf = (language) => new RegExp(`\`\`\`${language}\n(.*?)\`\`\``, 's').exec(tutorial)[1];
const cli = (line) => run('tutorial', 'logspool', ...line.split(' '));

test('the tutorial leads from a failed click to its line', async () => {
  const port = await freePort();
  rmSync(inProject('tutorial'), { recursive: true, force: true });
  writeInProject('tutorial/index.html', blockOf('html'));
  writeInProject('tutorial/main.ts', blockOf('ts').replace('localhost:4580', `127.0.0.1:${port}`));
  await run('tutorial', 'node', VITE, 'build', '--sourcemap', 'hidden');
  const shop = await serveWithVite('tutorial', VITE, 'preview');

  const first = await visit(shop.url);
  await first.type('input', 'winter');
  await first.click('#pay');
  await first.close();

  const collector = await startServer('tutorial', 'logspool', 'collect', '--port', port);
  const second = await first.browserContext().newPage();
  await second.goto(shop.url);
  await expect
    .poll(() => messagesOf(stored(inProject('tutorial/logs'))))
    .toContainEqual(expect.stringContaining("reading 'percent'"));

  await cli('maps dist --version 1.0.0');
  const found = await cli('search --mdc user=u-17');
  const printed = blockOf('text').trim().split('\n');
  for (const line of printed) expect(found).toContain(line.trim());
  expect(await cli('errors')).toContain('1.0.0');

  await second.click('#report');
  await sendReport(second, 'Paying does nothing', 'was sent');
  expect(collector.output).toContain('Paying does nothing');
  expect(await cli('reports')).toContain('Paying does nothing');
});
