import { readFileSync } from 'node:fs';
import { createRequire } from 'node:module';
import { strFromU8, unzipSync } from 'fflate';
import { afterEach, expect, test } from 'vitest';
import { useScene } from '../support/scene.mjs';
import { testPage } from '../support/site.mjs';
import { viewerIn, watching } from '../support/viewer-page.mjs';
import { waitForElement } from '../support/wait-for-element.mjs';

const scene = useScene();
const faults = [];
afterEach(() => expect(faults.splice(0)).toEqual([]));

/** A debug page under a strict policy, with no appender of its own. */
async function openViewer() {
  scene.site.routes['/debug.js'] =
    `import { defineViewer } from '/dist/cdn/viewer.js'; defineViewer(); defineViewer();`;
  scene.site.routes['/debug'] = (_, response) =>
    response
      .writeHead(200, {
        'content-type': 'text/html',
        'content-security-policy':
          "default-src 'self'; require-trusted-types-for 'script'; trusted-types 'none'",
      })
      .end(
        '<!doctype html><html lang="en"><title>debug</title><script type="module" src="/debug.js"></script><logspool-viewer></logspool-viewer>',
      );
  return viewerIn(await scene.open('/debug', watching(faults)));
}

/** A tab that logs to a small rolling file, and its warnings also to a text file. */
async function openApp(maxBackups = 50) {
  const page = await scene.open();
  await page.evaluate((maxBackups) => {
    const { configure, rollingFile, patternLayout } = logspool;
    const appenders = [
      rollingFile({
        maxFileSize: '4KB',
        maxBackups,
        ship: { url: '/logs', interval: 600_000 },
      }),
      rollingFile({ file: 'warn.log', threshold: 'warn', layout: patternLayout('text %m%n') }),
    ];
    configure({ root: { level: 'info', appenders } });
  }, maxBackups);
  const log = (messages, level = 'info') =>
    page.evaluate(
      (messages, level) => {
        for (const message of messages) logspool.getLogger('shop')[level](message);
        return logspool.flush();
      },
      messages,
      level,
    );
  return { page, log, session: await page.evaluate(() => logspool.session.id) };
}

const numbered = (from, to) => Array.from({ length: to - from }, (_, n) => `line ${from + n}`);

test('follows another tab across rollovers, pauses on scrolling up, and resumes', async () => {
  const app = await openApp();
  const viewer = await openViewer();
  await expect.poll(() => viewer.text('.blank h2')).toBe('Waiting for records');
  expect(await viewer.seriousFindings()).toEqual([]);

  await app.log(numbered(0, 100));
  await expect.poll(async () => (await viewer.messages()).at(-1)).toBe('line 99');
  expect(await viewer.text('.choices')).toMatch(/app\.log\.2/);

  await viewer.page.hover('>>> .list');
  await viewer.page.mouse.wheel({ deltaY: -100_000 });
  await expect.poll(async () => (await viewer.messages())[0]).toBe('line 0');
  expect(await viewer.text('.live')).toBe('Paused');
  await app.log(numbered(100, 160));
  await expect.poll(() => viewer.text('.resume')).toBe('60 new records');
  expect((await viewer.messages())[0]).toBe('line 0');
  expect(await viewer.seriousFindings()).toEqual([]);

  await viewer.click('60 new records');
  await expect.poll(async () => (await viewer.messages()).slice(-15)).toEqual(numbered(145, 160));
  expect(await viewer.text('.total')).toBe('160 records');

  await app.page.evaluate(() => store.clear());
  await expect.poll(() => viewer.text('.blank h2')).toBe('Waiting for records');
  await app.log(['afterwards']);
  await expect.poll(viewer.messages).toEqual(['afterwards']);
});

test('reads a backlog whole and in order, though it begins at the end', async () => {
  const app = await openApp();
  await app.log(numbered(0, 1200));
  const viewer = await openViewer();
  await expect.poll(() => viewer.text('.total')).toBe('1,200 records');
  expect((await viewer.messages()).at(-1)).toBe('line 1199');
  await viewer.click('Regular expression');
  await viewer.search(' (0|699|700)$');
  await expect.poll(viewer.messages).toEqual(['line 0', 'line 699', 'line 700']);
});

test('says when the start of a session has rolled away, and not before', async () => {
  const app = await openApp(1);
  await app.log(['early'], 'warn');
  const viewer = await openViewer();
  await app.log(numbered(0, 10));
  await expect.poll(() => viewer.text('.total')).toBe('11 records');
  expect(await viewer.texts('.notice')).toEqual([]);
  await app.log(numbered(10, 200));
  await app.page.evaluate(() => logspool.flush({ ship: true }));
  await expect.poll(() => viewer.text('.notice')).toMatch(/start of this session has rolled away/);
});

test('merges files and tabs, tells what is shipped, and exports the chosen session', async () => {
  scene.site.answer = (response) => response.writeHead(503).end();
  const [first, second] = [await openApp(), await openApp()];
  await first.log(['one']);
  await second.log(['two'], 'warn');
  await first.log(['three']);
  const viewer = await openViewer();
  await expect.poll(viewer.messages).toEqual(['one', 'two', 'three']);
  expect(await viewer.text('.choices')).toMatch(/app\.log3 to ship\d+ B/);
  scene.site.answer = undefined;
  await first.page.evaluate(() => logspool.flush({ ship: true }));
  await expect.poll(() => viewer.text('.choices')).toMatch(/app\.logshipped/);

  await viewer.click('warn.log');
  expect(await viewer.messages()).toEqual(['text two']);
  await viewer.click('warn.log');
  await viewer.page.$eval(
    'logspool-viewer',
    (element, id) => element.setAttribute('session', id),
    second.session,
  );
  expect(await viewer.messages()).toEqual(['two']);

  const zip = unzipSync(await viewer.saved('Export'));
  expect(JSON.parse(strFromU8(zip['records.ndjson'])).message).toBe('two');
});

test("a moving tail doesn't add to the page's layout shift, and outlasts a resize", async () => {
  const app = await openApp();
  await app.log(numbered(100, 200));
  const viewer = await openViewer();
  const expectLast = (line) => expect.poll(async () => (await viewer.messages()).at(-1)).toBe(line);
  await expectLast('line 199');
  await viewer.page.evaluate(() => {
    window.shift = 0;
    new PerformanceObserver((list) =>
      list.getEntries().forEach(({ value }) => (window.shift += value)),
    ).observe({ type: 'layout-shift' });
  });
  for (const end of [205, 210, 215]) {
    await app.log(numbered(end - 5, end));
    await expectLast(`line ${end - 1}`);
  }
  expect(await viewer.page.evaluate(() => window.shift)).toBeLessThan(0.01);

  await viewer.page.setViewport({ width: 375, height: 500 });
  await viewer.page.screenshot({ fullPage: true });
  await app.log(['after the resize']);
  await expectLast('after the resize');
});

test('keeps its place when it is moved within the page', async () => {
  const app = await openApp();
  await app.log(numbered(0, 200));
  const viewer = await openViewer();
  await expect.poll(async () => (await viewer.messages()).at(-1)).toBe('line 199');
  await viewer.page.$eval('logspool-viewer', (element) => document.body.prepend(element));
  await app.log(['after the move']);
  await expect.poll(async () => (await viewer.messages()).at(-1)).toBe('after the move');
});

test('lets go when it is removed, and reads again when it is back', async () => {
  const app = await openApp();
  const viewer = await openViewer();
  const element = await viewer.page.$('logspool-viewer');
  await element.evaluate((each) => each.remove());
  expect(await element.evaluate((each) => each.shadowRoot.childNodes.length)).toBe(0);
  await app.log(['meanwhile']);
  await element.evaluate((each) => document.body.append(each));
  await expect.poll(viewer.messages).toEqual(['meanwhile']);
});

test("shows the instance that it is pointed at, and runs nothing in the app's zone", async () => {
  scene.site.routes['/zone.js'] = readFileSync(
    createRequire(import.meta.url).resolve('zone.js'),
    'utf8',
  );
  const page = await scene.open('/', watching(faults));
  await page.addScriptTag({ url: '/zone.js' });
  await page.evaluate("import('/dist/cdn/viewer.js').then((entry) => (window.entry = entry))");
  await page.evaluate(async () => {
    const widget = logspool.createLogspool({ name: 'widget' });
    for (const [instance, message] of [
      [logspool, 'from the host'],
      [widget, 'from the widget'],
    ]) {
      instance.configure({ root: { level: 'info', appenders: [logspool.rollingFile()] } });
      instance.getLogger('shop').info(message);
      await instance.flush();
    }
    window.tasks = [];
    window.app = window.Zone.current.fork({
      name: 'app',
      onScheduleTask(parent, _, zone, task) {
        window.tasks.push(task.source);
        return parent.scheduleTask(zone, task);
      },
    });
    window.app.run(() => {
      window.entry.defineViewer({ logspool: widget });
      window.element = document.body.appendChild(document.createElement('logspool-viewer'));
    });
  });
  const viewer = viewerIn(page);
  await expect.poll(viewer.messages).toEqual(['from the widget']);
  await viewer.click('', '.row');
  await page.evaluate(() => window.app.run(() => void (window.element.logspool = '')));
  await expect.poll(viewer.messages).toEqual(['from the host']);
  await page.evaluate(() => {
    const file = new File(['{"time":1,"message":"from a file"}'], 'a.ndjson');
    window.app.run(() => {
      window.element.setAttribute('session', 'none');
      void window.element.open(file);
    });
  });
  await expect.poll(viewer.messages).toEqual(['from a file']);
  await page.evaluate(() => window.app.run(() => window.element.remove()));
  expect(await page.evaluate(() => window.tasks)).toEqual([]);
});

test('tells the story that the captures have written', async () => {
  scene.site.routes['/'] = testPage(`
    import { captureAll } from 'logspool/capture';
    const { configure, getLogger, MDC, rollingFile } = logspool;
    configure({ app: { name: 'shop', version: '2.0' }, root: { level: 'info', appenders: [rollingFile()] } });
    MDC.put('userId', 'ann');
    captureAll({ hangs: { threshold: 200 } });
    const button = document.body.appendChild(document.createElement('button'));
    button.textContent = 'Pay now';
    button.onclick = () => {
      history.pushState(null, '', '/pay');
      for (const end = performance.now() + 800; performance.now() < end; );
      getLogger('shop').error('payment failed');
    };`);
  const app = await scene.open();
  await app.evaluate(() => logspool.flush());
  await app.click('button');
  await expect
    .poll(() =>
      app.evaluate(async () => JSON.stringify(await Array.fromAsync(store.readRecords()))),
    )
    .toContain('"ended":true');

  const viewer = await openViewer();
  await viewer.click('Summary');
  await waitForElement(viewer.page, '>>> .problem.hang');
  expect(await viewer.texts('.identity > *')).toEqual(['User ann', 'Release shop 2.0']);
  await viewer.click('payment failed');
  expect(await viewer.texts('.step :is(.route, .interaction) .message')).toEqual([
    'page /',
    "click button 'Pay now'",
    'route /pay',
  ]);
  expect(await viewer.texts('.mark.hang')).not.toEqual([]);
});

test('is safe to import and define in Node', async () => {
  const { defineViewer } = await import('../../dist/viewer/index.js');
  expect(defineViewer()).toBeUndefined();
});
