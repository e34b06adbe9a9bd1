import { execFileSync } from 'node:child_process';
import { once } from 'node:events';
import { writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { expect, test } from 'vitest';
import { runCli, tempFolder } from '../support/collector.mjs';
import { useScene } from '../support/scene.mjs';
import { exportZip, record } from '../support/shop-session.mjs';
import { viewerIn } from '../support/viewer-page.mjs';
import { waitForElement } from '../support/wait-for-element.mjs';

const scene = useScene();
const ENTRY = new URL('../../dist/index.js', import.meta.url);
const SERVER = `
  import { configure, getLogger, writerAppender } from ${JSON.stringify(ENTRY)};
  Date.now = () => ${Date.parse(record(1).time) + 500};
  configure({ root: { appenders: [writerAppender((line) => process.stdout.write(line))] } });
  getLogger('ssr').info('rendered');`;

test("the viewer shows what logspool printed on a server among a browser's records", async () => {
  const cwd = tempFolder();
  const printed = execFileSync(process.execPath, ['--input-type=module', '-e', SERVER]);
  writeFileSync(join(cwd, 'server.log'), printed);
  writeFileSync(join(cwd, 'bug.zip'), exportZip([record(1), record(2)]));
  const run = runCli(['view', 'bug.zip', 'server.log'], { cwd });
  await Promise.race([once(run.child.stdout, 'data'), run.exited]);
  const page = await scene.open('/');
  await page.goto(/http:\S+/.exec(run.stdout)?.[0] ?? expect.fail(run.stderr));
  await waitForElement(page, '>>> [aria-busy=false]');

  const viewer = viewerIn(page);
  await expect
    .poll(() => viewer.texts('.row .message'))
    .toEqual(['record 1', 'rendered', 'record 2']);
  expect(await viewer.texts('.row .source-mark')).toEqual(['bug.zip', 'server.log', 'bug.zip']);
});
