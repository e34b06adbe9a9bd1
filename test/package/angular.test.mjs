// Builds an app with the Angular CLI and the manual's recipe, as it is printed.
import { cpSync, readFileSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { afterAll, beforeAll, describe, expect, test } from 'vitest';
import { messagesOf } from '../support/logging.mjs';
import { createProject } from './support/create-project.mjs';
import { startHost } from './support/host.mjs';
import { run } from './support/project.mjs';
import { snippetsOf } from './support/snippets.mjs';
import { useVisitor, workerUrls } from './support/visitor.mjs';

const visit = useVisitor();

const MANUAL = 'docs/frameworks.md';
const recipe = snippetsOf(MANUAL).find(({ heading }) => heading === 'Angular').code;
const { assets } = JSON.parse(/```json\n(.*?)```/s.exec(readFileSync(MANUAL, 'utf8'))[1]);

const PACKAGES = ['build', 'cli', 'common', 'compiler', 'compiler-cli', 'core', 'platform-browser'];
const toolsOf = (major) => [
  ...PACKAGES.map((name) => `@angular/${name}@${major}`),
  'rxjs@7',
  'tslib@2',
  'typescript@5.8',
  'zone.js@0.15',
];

async function build(folder, hasZone) {
  const provider = hasZone ? 'provideZoneChangeDetection' : 'provideZonelessChangeDetection';
  const options = {
    browser: 'main.ts',
    index: 'index.html',
    tsConfig: 'tsconfig.json',
    outputPath: 'dist',
    polyfills: hasZone ? ['zone.js'] : [],
    assets,
  };
  const architect = { build: { builder: '@angular/build:application', options } };
  const workspace = {
    version: 1,
    cli: { analytics: false, cache: { enabled: false } },
    projects: { shop: { projectType: 'application', root: '', architect } },
  };
  cpSync('test/package/angular-app', folder, { recursive: true });
  writeFileSync(join(folder, 'angular.json'), JSON.stringify(workspace));
  writeFileSync(join(folder, 'logging.ts'), recipe);
  writeFileSync(
    join(folder, 'change-detection.ts'),
    `import { ${provider} } from '@angular/core';\nexport const changeDetection = ${provider}();`,
  );
  return run(folder, 'node', 'node_modules/@angular/cli/bin/ng.js', 'build');
}

async function openShop(url) {
  const page = await visit(url);
  await page.waitForFunction(() => globalThis.counts);
  await (await page.createCDPSession()).send('Page.setDownloadBehavior', { behavior: 'deny' });
  return page;
}

/** Clicks each button, lets logspool finish, and tells what Angular did and was left waiting for. */
async function useShop(page) {
  const steps = [];
  for (const id of ['log', 'mdc', 'flush', 'download', 'report']) {
    const step = await page.evaluate(async (id) => {
      const { counts, zone } = globalThis;
      document.getElementById(id).click();
      const hasTimers = zone.hasPendingMacrotasks;
      // Without zone.js, change detection waits for a timer or a frame.
      await new Promise((resolve) => requestAnimationFrame(() => setTimeout(resolve)));
      await logspool.flush({ ship: true });
      await store.exportSession();
      return { id, hasTimers: hasTimers || zone.hasPendingMacrotasks, checks: counts.checks };
    }, id);
    steps.push(step);
  }
  return steps;
}

describe.each([
  [19, [true]],
  [20, [true, false]],
])('Angular %i', (major, zoneChoices) => {
  let created;
  beforeAll(() => {
    created = createProject(`angular-${major}`, toolsOf(major));
  }, 600_000);
  afterAll(() => created?.remove());

  test.each(zoneChoices)(
    'is not disturbed, and its errors arrive (zone.js: %s)',
    async (hasZone) => {
      const { folder } = created.project;
      expect(await build(folder, hasZone)).not.toMatch(/warning/i);
      const host = await startHost({ folders: { '/': join(folder, 'dist/browser') } });
      const quiet = await useShop(await openShop(`${host.url}/?quiet`));
      const page = await openShop(host.url);

      expect(await useShop(page)).toEqual(quiet);
      expect(page.complaints).toEqual([]);
      expect(workerUrls(page)).toEqual([expect.stringMatching(/^http.*logspool-worker/)]);
      const totals = messagesOf(host.unique()).filter((message) => message.startsWith('total'));
      expect(totals).toHaveLength(2 * quiet.at(-1).checks);

      await page.evaluate(() => document.getElementById('fail').click());
      await page.evaluate(() => logspool.flush({ ship: true }));
      expect(host.unique().filter(({ level }) => level === 'ERROR')).toMatchObject([
        { logger: 'capture.errors', error: { name: 'TypeError', message: 'no items' } },
      ]);
    },
  );
});
