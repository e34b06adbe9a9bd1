import { readFileSync } from 'node:fs';
import { createRequire } from 'node:module';
import { build } from 'esbuild';
import { expect, test } from 'vitest';
import { fromNdjson } from '../support/ndjson.mjs';
import { sendReport, takeReports } from '../support/report-dialog.mjs';
import { useScene } from '../support/scene.mjs';
import { testPage } from '../support/site.mjs';

const scene = useScene();
const { resolve } = createRequire(import.meta.url);

test("the store's functions and the dialog can be pointed at an instance", async () => {
  const inbox = takeReports(scene.site);
  scene.site.routes['/'] = testPage(
    `import * as report from 'logspool/report'; window.report = report;`,
  );
  const page = await scene.open();
  const seen = await page.evaluate(async () => {
    const widget = logspool.createLogspool({ name: 'widget' });
    const own = { logspool: widget };
    logspool.configure({ root: { appenders: [logspool.rollingFile()] } });
    widget.configure({ root: { appenders: [logspool.rollingFile({ file: 'widget.log' })] } });
    const tailed = new Promise((resolve) => store.tail(resolve, own));
    logspool.getLogger().info('of the host');
    widget.getLogger().info('of the widget');
    const { value } = await store.readRecords(own).next();
    await store.clear();
    void window.report.openReportDialog({ url: '/sessions', ...own });
    return {
      messages: [value, ...(await tailed)].map(({ message }) => message),
      files: (await store.listFiles(own)).map(({ name }) => name),
      sessions: (await store.listSessions(own)).map(({ id }) => id === widget.session.id),
      text: await store.readFile('widget.log', own),
    };
  });
  expect(seen).toEqual({
    messages: ['of the widget', 'of the widget'],
    files: ['widget.log'],
    sessions: [true],
    text: expect.stringContaining('of the widget'),
  });
  await sendReport(page, '', 'was sent');
  expect(inbox.reports[0].files['records.ndjson']).toBe(seen.text);
});

test('an export names the release that wrote the records, not the one that exports', async () => {
  const inbox = takeReports(scene.site);
  const page = await scene.open();
  await page.evaluate(() => {
    const root = { appenders: [logspool.rollingFile()] };
    for (const version of ['1', '2']) {
      logspool.configure({ app: { version }, root });
      logspool.getLogger().info('started');
    }
    logspool.configure({ app: { version: '3' }, root });
    return store.sendSession('/sessions');
  });
  const [{ files, meta }] = inbox.reports;
  expect(fromNdjson(files['records.ndjson']).map(({ app }) => app.version)).toEqual(['1', '2']);
  expect(meta.app).toEqual({ version: '2' });
});

/** As Angular's build does it: `await` becomes promises, which zone.js follows. */
async function bundleForZones() {
  const contents = `
    import * as logspool from './index.js';
    import * as store from './store/index.js';
    import * as report from './report/index.js';
    Object.assign(window, { logspool, store, report });`;
  const { outputFiles } = await build({
    stdin: { contents, resolveDir: new URL('../../dist', import.meta.url).pathname },
    bundle: true,
    format: 'esm',
    supported: { 'async-await': false, 'async-generator': false, 'for-await': false },
    write: false,
  });
  return outputFiles[0].text;
}

test("reading, exporting and reporting schedule nothing in the app's zone", async () => {
  takeReports(scene.site).status = 503;
  Object.assign(scene.site.routes, {
    '/zone.js': readFileSync(resolve('zone.js'), 'utf8'),
    '/dist/channel/connection/app.js': await bundleForZones(),
    '/': '<script src="/zone.js"></script><script type="module" src="/dist/channel/connection/app.js"></script>',
  });
  const page = await scene.open();
  await page.evaluate(async () => {
    logspool.configure({ root: { appenders: [logspool.rollingFile()] } });
    for (let n = 0; n < 3000; n++) logspool.getLogger().info('a record');
    window.tasks = [];
    const app = window.Zone.current.fork({
      name: 'app',
      onScheduleTask(parent, _, zone, task) {
        window.tasks.push(task.source);
        return parent.scheduleTask(zone, task);
      },
    });
    const records = app.run(() => store.readRecords());
    while (!(await app.run(() => records.next())).done);
    await new Promise((resolve) => app.run(() => store.tail(resolve, { fromStart: true })));
    for (const name of ['listFiles', 'listSessions', 'exportSession', 'downloadSession']) {
      await app.run(store[name]);
    }
    await app.run(() => store.sendSession('/sessions')).catch(() => {});
    void app.run(() => window.report.openReportDialog({ url: '/sessions' }));
  });
  await sendReport(page, 'typed', 'saved on this device');
  expect(await page.evaluate(() => window.tasks)).toEqual([]);
});
