import { execFileSync } from 'node:child_process';
import { mkdtempSync, rmSync, writeFileSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { pathToFileURL } from 'node:url';
import { gzipSync } from 'node:zlib';
import { afterAll, afterEach, expect, onTestFinished, test } from 'vitest';
import { CLI } from '../support/collector.mjs';
import { useScene } from '../support/scene.mjs';
import { ndjson } from '../support/ndjson.mjs';
import { exportZip, META, minifiedFailure, record, shopSession } from '../support/shop-session.mjs';
import { viewerIn, watching } from '../support/viewer-page.mjs';
import { failedCheckout, request, sessionOf, vital } from '../support/viewer-story.mjs';
import { waitForElement } from '../support/wait-for-element.mjs';

const scene = useScene();
const folder = mkdtempSync(join(tmpdir(), 'logspool-report-'));
const faults = [];
afterEach(() => expect(faults.splice(0)).toEqual([]));
afterAll(() => rmSync(folder, { recursive: true }));

/** Opens a report from disk, offline. Any request is a fault. */
async function openReport(records, meta = META) {
  const path = join(mkdtempSync(join(folder, 'r')), 'report.html');
  writeFileSync(`${path}.zip`, exportZip(records, meta));
  execFileSync(process.execPath, [CLI, 'view', `${path}.zip`, '--out', path]);
  const page = await scene.browser.newPage();
  onTestFinished(() => page.close());
  await watching(faults)(page);
  await page.setOfflineMode(true);
  const { href } = pathToFileURL(path);
  page.on(
    'request',
    (request) =>
      request.url() === href || request.url().startsWith('data:') || faults.push(request.url()),
  );
  await page.goto(href);
  await waitForElement(page, '>>> [aria-busy=false]');
  return viewerIn(page);
}

const numbered = (...numbers) => numbers.map((n) => `record ${n}`);
const sixty = Array.from({ length: 60 }, (_, n) =>
  record(n, {
    level: n % 20 === 10 ? 'ERROR' : n === 9 ? 'WARN' : 'INFO',
    logger: { 1: 'shop.cart', 2: 'shop.cart.tax', 3: 'shopping', 4: 'auth' }[n] ?? 'app',
    mdc: { user: n === 7 || n === 30 ? 'u-1' : 'u-17' },
  }),
);

test('leads from the summary to the failed request, the MDC and the original line', async () => {
  const { error, map } = await minifiedFailure();
  const viewer = await openReport(shopSession(300, error), { ...META, drops: { quota: 12 } });
  const summary = await viewer.text('.summary');
  for (const part of [
    META.note,
    'Firefox 140 on Windows',
    'INP 560 ms poor',
    'quota12 records',
    '3 Errors',
  ]) {
    expect(summary).toContain(part);
  }
  expect(await viewer.seriousFindings()).toEqual([]);

  await viewer.click('payment failed');
  const messages = await viewer.messages();
  expect(messages[messages.indexOf('payment failed') - 2]).toBe('POST /api/shipping/quote 503');
  expect(await viewer.text('.detail')).toMatch(
    /shop\.min\.js:1:.*Caused byHttpError: 503.*useru-17/s,
  );

  await viewer.drop({ 'shop.min.js.map': '{"version":3,"mappings":' });
  await expect.poll(() => viewer.text('.toast')).toMatch(/is not a source map/);
  await viewer.drop({ 'shop.min.js.map': map });
  await expect
    .poll(() => viewer.texts('.resolved'))
    .toEqual(['src/checkout.js:3:36', 'src/checkout.js:8:20']);
  expect(await viewer.text('.culprit code')).toContain('order.shipping.price');
  expect(await viewer.seriousFindings()).toEqual([]);

  await viewer.page.setViewport({ width: 360, height: 640 });
  await waitForElement(viewer.page, '>>> .phone');
  await viewer.click('Close the details');
  expect(await viewer.selected()).toBe('payment failed');
  expect(await viewer.seriousFindings()).toEqual([]);
  expect(await viewer.page.$eval('>>> .viewer', (element) => element.scrollWidth)).toBe(360);
});

test('tells the story of a session: who, where, what they did, and how it ended', async () => {
  const { error, map } = await minifiedFailure();
  const records = sessionOf('s1', 'u-17', failedCheckout(error));
  const viewer = await openReport(records, { ...META, reference: '7KQ4-M2XP' });
  expect(await viewer.texts('.identity > *')).toEqual([
    'User u-17',
    'Release shop 4.12.0',
    'Reference 7KQ4-M2XP',
  ]);
  expect(await viewer.texts('.problem:is(.hang, .crash) .what')).toEqual([
    'The page hung for 9 s',
    'The page crashed',
  ]);
  expect(await viewer.text('.crash .why')).toBe('memory 76.3 MB → 3.7 GB of 4.0 GB');

  await viewer.click('payment failed');
  expect(await viewer.texts('.mark.route')).toEqual(['/', '/basket', '/checkout']);
  expect(await viewer.texts('.mark.interaction')).toHaveLength(3);
  expect(await viewer.texts('.step .message')).toEqual([
    'route /basket',
    "click button 'Go to checkout'",
    'route /checkout',
    "click button 'Pay now'",
    'POST api.eu-west-1.shop.example/v2/shipping/quote 503',
  ]);
  await viewer.drop({ 'shop.min.js.map': map });
  await viewer.click('src/checkout.js:8', 'summary');
  expect(await viewer.texts('[open] :is(.culprit, .caller) .number')).toEqual(['3', '8']);
  expect(await viewer.seriousFindings()).toEqual([]);

  await viewer.click('Crash, ');
  expect(await viewer.selected()).toBe('The page crashed');
  await viewer.click('−41 s');
  expect(await viewer.selected()).toBe("click button 'Pay now'");
});

test("keeps a request's status on its row, however long its address", async () => {
  const url = `https://${'long.'.repeat(20)}example/${'path/'.repeat(80)}`;
  const viewer = await openReport(sessionOf('s1', 'u-17', [[0, request('GET', url, 404)]]));
  await viewer.click('Records');
  for (const width of [1366, 360]) {
    await viewer.page.setViewport({ width, height: 700 });
    await waitForElement(viewer.page, width > 1000 ? '>>> .wide' : '>>> .phone');
    const status = await (await viewer.page.$('>>> .status')).boundingBox();
    const text = await (await viewer.page.$('>>> .row .text')).boundingBox();
    expect(await viewer.text('.status')).toBe(' 404');
    expect(status.width).toBeGreaterThan(20);
    expect(status.x + status.width).toBeLessThanOrEqual(text.x + text.width);
  }
});

test("shows each visit's vitals, and only those of the user that it is filtered to", async () => {
  const viewer = await openReport([
    ...sessionOf('s1', 'ann', [
      [0, vital('LCP', 4352, 'poor', 'a')],
      [9, vital('LCP', 19, 'good', 'b', 'back-forward-cache')],
    ]),
    ...sessionOf('s2', 'bob', [[20, vital('LCP', 900, 'good', 'c')]]),
  ]);
  expect(await viewer.texts('.visit b')).toEqual(['4.35 s', '19 ms', '900 ms']);
  await viewer.click('ann', '.link');
  await expect.poll(() => viewer.texts('.visit b')).toEqual(['4.35 s', '19 ms']);
  await viewer.click('Records');
  expect(await viewer.texts('.vitals b')).toEqual(['4.35 s']);
});

test('filters by level, logger, MDC, text, regular expression and time', async () => {
  const viewer = await openReport(sixty);
  const expectOnly = async (...numbers) => {
    await expect.poll(viewer.messages).toEqual(numbered(...numbers));
    await viewer.click('Clear');
  };
  await viewer.click('Records');
  await viewer.click('Error');
  await viewer.click('Warn');
  await expectOnly(9, 10, 30, 50);
  await viewer.click('shop ');
  await expectOnly(1, 2);
  await viewer.click('Hide app');
  await viewer.click('Hide shop.cart.tax');
  await expectOnly(1, 3, 4);
  await viewer.type('MDC filter', 'user=u-1\n');
  await expectOnly(7, 30);
  await viewer.search('RECORD 59');
  expect(await viewer.texts('mark')).toEqual(['record 59']);
  await expectOnly(59);

  await viewer.search('session');
  await expect.poll(() => viewer.text('.blank h2')).toBe('No record matches');
  await viewer.click('Regular expression');
  await viewer.search('^record (1|22');
  expect(await viewer.text('.fault')).toMatch(/Not a regular expression/);
  await viewer.page.keyboard.type(')$');
  await expectOnly(1, 22);

  // A minute across the plot, a second a bar.
  const { x, y, width } = await (await viewer.page.$('>>> .plot')).boundingBox();
  await viewer.page.mouse.move(x + (width * 20.5) / 60, y + 9);
  await viewer.page.mouse.down();
  await viewer.page.mouse.move(x + (width * 23.5) / 60, y + 9);
  await viewer.page.mouse.up();
  await expect.poll(viewer.messages).toEqual(numbered(20, 21, 22, 23));
  await viewer.page.$eval('>>> [type=datetime-local]', (from) => {
    from.stepUp(2);
    from.dispatchEvent(new Event('change'));
  });
  expect(await viewer.text('.tag')).toMatch(/^Jan \d, 2026, \d\d:\d\d:22 – \d\d:\d\d:23/);
  await expectOnly(22, 23);
});

test('takes a month that is typed into From digit by digit', async () => {
  const times = ['01', '02', '03', '11'].map((month) => `2026-${month}-15T12:00:00.000Z`);
  const viewer = await openReport(times.map((time, n) => record(n, { time })));
  await viewer.click('Records');
  await viewer.click('Time', 'summary');
  const from = await viewer.page.$('>>> [type=datetime-local]');
  await from.focus();
  await viewer.page.keyboard.type('11012026120000A\n');
  await expect.poll(viewer.messages).toEqual(numbered(3));

  await from.click({ offset: { x: 12, y: 12 } });
  await viewer.page.keyboard.type('0');
  expect(await viewer.messages()).toEqual(numbered(3));
  await viewer.page.keyboard.type('3');
  await expect.poll(viewer.messages).toEqual(numbered(2, 3));
  expect(await viewer.text('.tag')).toBe('from Mar 1, 2026, 00:00:00');
  expect(await from.evaluate((field) => field.matches(':focus'))).toBe(true);
});

test("says what an export lacks, and shows each report's own note", async () => {
  const meta = { ...META, note: 'first', incomplete: true, drops: { rolled: 1234 } };
  const viewer = await openReport([record(0)], meta);
  expect(await viewer.text('.notice')).toMatch(/incomplete.*rolled away.*1,234 earlier records/);
  await viewer.click('Records');
  const later = exportZip([record(0), record(1)], { ...META, note: 'second', incomplete: true });
  await viewer.drop({ 'later.zip': later }, '.zone.beside');
  await expect.poll(viewer.messages).toEqual(numbered(0, 1));
  expect((await viewer.texts('.notice'))[1]).toBe(
    'later.zip is incomplete. Some records are missing.',
  );
  await viewer.click('Summary');
  expect(await viewer.texts('.quote p')).toEqual(['first', 'second']);
});

test("folds the frames of libraries, and resolves React's stack of components", async () => {
  const { error, map } = await minifiedFailure();
  const [headline, ...own] = error.stack.split('\n');
  const library = (name) => `    at ${name} (https://shop.example/node_modules/axios/index.js:1:9)`;
  const stack = [headline, library('settle'), library('onloadend'), ...own].join('\n');
  const data = { componentStack: `\n${own[1]}\n    at div (<anonymous>)` };
  const viewer = await openReport([
    record(1, { level: 'ERROR', error: { ...error, stack }, data }),
  ]);
  await viewer.click('record 1', '.problem');
  await viewer.drop({ 'shop.min.js.map': map });
  await expect.poll(() => viewer.texts('.components .resolved')).toEqual(['src/checkout.js:8:20']);
  expect((await viewer.texts('.folded:not([open]) > summary'))[0]).toBe('2 frames in axios');
  expect(await viewer.text('.culprit code')).toContain('order.shipping.price');
});

test('works by keyboard: errors, search, surroundings and highlights', async () => {
  const viewer = await openReport(sixty);
  const press = async (...keys) => {
    for (const key of keys) await viewer.page.keyboard.press(key);
    return viewer.selected();
  };
  expect([await press('e'), await press('e'), await press('e', 'e'), await press('E')]).toEqual(
    numbered(10, 30, 10, 50),
  );
  expect([await press('k'), await press('Home', 'ArrowDown'), await press('End')]).toEqual(
    numbered(49, 1, 59),
  );

  await press('/', '3', '3', 'Enter');
  expect(await viewer.messages()).toEqual(numbered(33));
  expect(await press('s')).toBe('record 33');
  expect(await viewer.messages()).toEqual(expect.arrayContaining(numbered(32, 34)));
  expect(await viewer.texts('.hit .message')).toEqual(numbered(33));

  for (const digit of '01234') await viewer.type('Highlight rule', `/d 3${digit}$/\n`);
  expect(await viewer.texts('.lit .message')).toEqual(numbered(30, 31, 32, 33, 34));
  await viewer.click('Keyboard shortcuts');
  expect(await viewer.seriousFindings()).toEqual([]);
  await press('Escape', 'Escape');
  expect(await viewer.messages()).toEqual(numbered(33));

  await viewer.page.reload();
  await expect.poll(async () => (await viewer.texts('.rule')).length).toBe(5);
  await viewer.page.evaluate(() => localStorage.clear());
});

test('markup in any field stays text', async () => {
  const markup = '</script><!--<script><img src=x onerror=alert(1)>$&';
  const inner = {
    name: markup,
    message: markup,
    stack: `at ${markup} (${markup}:1:1)`,
    [markup]: markup,
  };
  const fields = { level: 'ERROR', logger: markup, message: markup, session: markup, ndc: markup };
  const viewer = await openReport(
    [
      record(1, {
        ...fields,
        mdc: inner,
        data: inner,
        error: { ...inner, cause: inner, errors: [null, 1] },
      }),
    ],
    {
      ...META,
      note: markup,
      app: inner,
      browser: markup,
      drops: { [markup]: 1, odd: { toString: 1 } },
    },
  );
  expect(await viewer.text('.quote p')).toBe(markup);
  await viewer.click(markup, '.problem');
  expect(await viewer.text('.full-message')).toBe(markup);
  expect(await viewer.texts('img')).toEqual([]);
});

test('a regular expression that would backtrack for ever answers', async () => {
  const viewer = await openReport([
    record(1, { message: `${'a'.repeat(5000)}!` }),
    record(2, { message: 'aa' }),
  ]);
  await viewer.click('Regular expression');
  await viewer.search('^(a+)+$');
  await expect.poll(viewer.messages).toEqual(['aa']);
});

test('opens dropped files, merged by time, and says what is wrong with a bad one', async () => {
  const viewer = await openReport([record(0)]);
  await viewer.drop({
    'a.ndjson': `${ndjson([record(1), record(3)])}{"id":`,
    'b.gz': gzipSync(ndjson([record(2), record(3)])),
  });
  await expect.poll(viewer.messages).toEqual(numbered(1, 2, 3));
  await expect.poll(() => viewer.text('.notice')).toMatch(/^a.ndjson .* line 3/);

  await viewer.drop({ 'bug.zip': exportZip(sixty, { ...META, note: 'another' }) });
  await expect.poll(() => viewer.text('.quote p')).toBe('another');
  await viewer.drop({ 'cut.zip': exportZip(sixty).slice(0, 300) });
  await expect
    .poll(() => viewer.text('.blank p'))
    .toBe('cut.zip is a damaged or incomplete zip file.');
  expect(await viewer.seriousFindings()).toEqual([]);
  await viewer.click('Go back');
  expect(await viewer.text('.quote p')).toBe('another');
  await viewer.click('Close the file');
  expect(await viewer.messages()).toEqual(numbered(1, 2, 3));
});

test('reaches every end of a list that is taller than a browser allows', async () => {
  const viewer = await openReport([record(0)]);
  await viewer.page.setViewport({ width: 400, height: 700 });
  await viewer.page.$eval('>>> .viewer', (target) => {
    const lines = Array.from({ length: 200_000 }, (_, n) => `{"time":${n},"message":"${n}"}\n`);
    const dataTransfer = new DataTransfer();
    dataTransfer.items.add(new File([lines.join('')], 'long.ndjson'));
    target.dispatchEvent(new DragEvent('drop', { dataTransfer }));
  });
  await expect.poll(() => viewer.text('.total'), { timeout: 60_000 }).toBe('200,000 records');
  await viewer.page.$eval('>>> .list', (list) => list.scrollTo(0, list.scrollHeight));
  await expect.poll(async () => (await viewer.messages()).at(-1)).toBe('199999');
  const bottomOf = (selector) =>
    viewer.page.$eval(`>>> ${selector}`, (each) => each.getBoundingClientRect().bottom);
  expect(Math.abs((await bottomOf('.row:last-child')) - (await bottomOf('.list')))).toBeLessThan(2);
});
