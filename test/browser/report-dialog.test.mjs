import axe from 'axe-core';
import { beforeEach, expect, test } from 'vitest';
import { burst, configurePage } from '../support/logging.mjs';
import {
  dialogText,
  expectInDialog,
  inDialog,
  press,
  sendReport,
  takeReports,
  untilInDialog,
} from '../support/report-dialog.mjs';
import { useScene } from '../support/scene.mjs';
import { download, unzip } from '../support/unzip.mjs';

const scene = useScene();
let inbox;

const STRICT_POLICY =
  "default-src 'none'; script-src 'self'; connect-src 'self'; worker-src 'self'; require-trusted-types-for 'script'";

const APP = `
import * as logspool from '/dist/cdn/logspool.js';
import * as report from '/dist/cdn/report.js';
import * as store from '/dist/cdn/store.js';
Object.assign(window, { logspool, report, store, violations: [], options: { url: '/sessions' } });
addEventListener('securitypolicyviolation', (event) => violations.push(event.violatedDirective));
if (!location.search.includes('unconfigured')) {
  const ship = { url: '/logs', headers: { authorization: 'of the log' } };
  logspool.configure({
    app: { name: 'shop', version: '1.2.0' },
    redact: { patterns: [/\\d{16}/] },
    root: { appenders: [logspool.rollingFile({ ship })] },
  });
}
logspool.getLogger('shop').error('payment failed <img src=x>', { password: 'hunter2' });
document.querySelector('button').onclick = () => {
  window.result = report.openReportDialog(options);
};`;

beforeEach(() => {
  inbox = takeReports(scene.site);
  scene.site.routes['/app.js'] = APP;
  scene.site.routes['/'] = (_, response) =>
    response
      .writeHead(200, { 'content-type': 'text/html', 'content-security-policy': STRICT_POLICY })
      .end(
        '<!doctype html><html lang="en"><meta name="viewport" content="width=device-width"><title>Shop</title><button>Report</button><script type="module" src="/app.js"></script>',
      );
});

async function openDialog(page, options = {}) {
  await page.evaluate((options) => Object.assign(window.options, options), options);
  await page.click('button');
  await untilInDialog(page, 'dl');
}

async function close(page) {
  await page.keyboard.press('Escape');
  return page.evaluate(() => window.result);
}

async function untilPrefetched(page) {
  const fetched = () =>
    page.evaluate(() =>
      performance
        .getEntriesByType('resource')
        .map(({ name }) => name)
        .join(),
    );
  await expect.poll(fetched).toContain('show-dialog');
  await page.waitForNetworkIdle({ idleTime: 100, concurrency: 1 });
}

const noteOf = (page) => page.$eval(inDialog('textarea'), ({ value }) => value);

const keptDatabases = (page) =>
  page.evaluate(async () => (await indexedDB.databases()).filter(({ name }) => name.includes('#')));

test('under a strict CSP, what the preview shows is sent, with the note and a reference', async () => {
  const page = await scene.open();
  await openDialog(page);
  const preview = await dialogText(page, 'pre');
  expect(preview).toContain('payment failed <img src=x> {"password":"[REDACTED]"}');
  expect(await dialogText(page, 'dl')).toContain('Log records1Errors1Appshop 1.2.0');
  await page.evaluate(() => logspool.getLogger().info('after the preview'));

  const reference = await sendReport(page, 'card 4242424242424242', 'was sent');
  expect(reference).toMatch(/^[\dA-HJKMNP-TV-Z]{4}-[\dA-HJKMNP-TV-Z]{4}$/);
  expect(await close(page)).toEqual({ outcome: 'sent', reference });
  expect(inbox.reports).toHaveLength(1);
  const [{ files, meta }] = inbox.reports;
  expect(meta).toMatchObject({ reference, note: 'card [REDACTED]', app: { version: '1.2.0' } });
  expect(files['session.log']).toBe(preview);
  expect(files['report.html']).toContain(reference);
  expect(await page.evaluate(() => store.readFile('app.log'))).toContain(`reported: ${reference}`);
  expect(await page.evaluate(() => window.violations)).toEqual([]);
  expect(await page.evaluate(() => document.activeElement.localName)).toBe('button');
  expect(await page.$('logspool-report')).toBeNull();
});

test('with no url the report is downloaded, in the words and colours of the app', async () => {
  const page = await scene.open();
  await page.evaluate(() => {
    delete window.options.url;
    document.body.style.setProperty('--logspool-accent', 'rgb(0, 100, 0)');
  });
  const text = { title: '<b>Problem melden</b>', downloaded: 'Gespeichert als {file}.' };
  await openDialog(page, { text, lang: 'de', note: 'Hilfe' });
  expect(await dialogText(page, 'h2')).toBe(text.title);
  expect(await page.$(inDialog('#send'))).toBeNull();
  const colour = (button) => getComputedStyle(button).backgroundColor;
  expect(await page.$eval(inDialog('#download'), colour)).toBe('rgb(0, 100, 0)');

  const { name, bytes } = await download(page, () => press(page, 'download'));
  await expectInDialog(page, `Gespeichert als ${name}.`);
  const { outcome, reference } = await close(page);
  expect(outcome).toBe('downloaded');
  expect(JSON.parse(unzip(bytes)['meta.json'])).toMatchObject({ note: 'Hilfe', reference });
});

test.each([
  ['light', 1366, 768],
  ['dark', 320, 480],
])('%s at %i px: no axe finding, and the buttons are in sight', async (theme, width, height) => {
  const page = await scene.open('/', (page) => page.setViewport({ width, height }));
  await page.evaluate(axe.source);
  const findings = async () =>
    (await page.evaluate(() => window.axe.run('logspool-report', { preload: false }))).violations;
  await openDialog(page, { theme });
  await page.click(inDialog('summary'));
  expect(await findings()).toEqual([]);
  const box = await (await page.$(inDialog('#send'))).boundingBox();
  expect(box.x + box.width).toBeLessThan(width);
  expect(box.y + box.height).toBeLessThan(height);
  await sendReport(page, '', 'was sent');
  expect(await findings()).toEqual([]);
});

test("typing doesn't reach the app's shortcuts, and a second call opens no second dialog", async () => {
  const page = await scene.open();
  await page.evaluate(() => addEventListener('keydown', (event) => event.preventDefault()));
  await openDialog(page);
  await page.evaluate(() => void window.report.openReportDialog());
  await page.keyboard.type('j/k');
  expect(await page.$$('logspool-report')).toHaveLength(1);
  expect(await noteOf(page)).toBe('j/k');
  expect(await close(page)).toEqual({ outcome: 'cancelled' });
  expect(inbox.tries).toEqual([]);
});

test('Escape keeps the note for its session, and Cancel throws it away', async () => {
  const page = await scene.open();
  await openDialog(page);
  await page.keyboard.type('my words');
  await close(page);
  await openDialog(page);
  expect(await noteOf(page)).toBe('my words');
  await press(page, 'cancel');
  await openDialog(page);
  expect(await noteOf(page)).toBe('');
  await page.keyboard.type("Ann's words");
  await close(page);
  await page.evaluate(() => logspool.session.renew());
  await openDialog(page);
  expect(await noteOf(page)).toBe('');
});

test.each([
  ['Cancel', (page) => press(page, 'cancel')],
  ['Escape', (page) => page.keyboard.press('Escape')],
])('%s during a send stops it for good, and keeps the note', async (_, stop) => {
  let isCutOff = false;
  scene.site.routes['/slow'] = (request, response) => {
    inbox.tries.push(request.resume());
    response.on('close', () => (isCutOff = true));
  };
  const page = await scene.open();
  await openDialog(page, { url: '/slow' });
  await page.keyboard.type('my words');
  await press(page, 'send');
  await expect.poll(() => inbox.tries).toHaveLength(1);
  await stop(page);
  expect(await page.evaluate(() => window.result)).toEqual({ outcome: 'cancelled' });
  await expect.poll(() => isCutOff).toBe(true);
  await page.evaluate(() => window.report.sendKeptReports());
  expect(inbox.tries).toHaveLength(1);
  await openDialog(page);
  expect(await noteOf(page)).toBe('my words');
});

test('Cancel before the upload has begun sends nothing', async () => {
  const page = await scene.open();
  await openDialog(page);
  await page.$eval(inDialog('dialog'), (dialog) => {
    for (const id of ['#send', '#cancel']) dialog.querySelector(id).click();
  });
  expect(await page.evaluate(() => window.result)).toEqual({ outcome: 'cancelled' });
  await page.evaluate(() => window.report.sendKeptReports());
  expect(inbox.tries).toEqual([]);
});

test('a downloaded report can still be sent, and Enter twice leaves its reference in sight', async () => {
  const page = await scene.open();
  await openDialog(page);
  const { name } = await download(page, () => press(page, 'download'));
  await expectInDialog(page, name);
  await page.focus(inDialog('#send'));
  await page.keyboard.press('Enter');
  await expectInDialog(page, 'was sent');
  await page.keyboard.press('Enter');
  const reference = await dialogText(page, 'dialog[open] .reference');
  expect(name).toContain(reference);
  expect(await close(page)).toEqual({ outcome: 'sent', reference });
});

test('the preview says when the start of the log has rolled away', async () => {
  const page = await scene.open('/?unconfigured');
  await configurePage(page, { maxFileSize: '2KB', maxBackups: 0 });
  await burst(page, 100);
  await openDialog(page);
  await sendReport(page, '', 'was sent');
  await close(page);
  expect(inbox.reports[0].meta.incomplete).toBe(true);
  await openDialog(page);
  expect(await dialogText(page, '.missing')).toMatch(/start of this visit.*missing: \d+/);
});

test('if the dialog could never be fetched, the click leads to a message', async () => {
  const page = await scene.open('/?unconfigured', async (page) => {
    await page.setRequestInterception(true);
    page.on('request', (request) =>
      request.url().includes('show-dialog') ? request.abort() : request.continue(),
    );
  });
  const alerted = new Promise((resolve) =>
    page.once('dialog', (alert) => alert.dismiss().then(() => resolve(alert.message()))),
  );
  await page.click('button');
  expect(await alerted).toContain('could not be loaded');
  expect(await page.evaluate(() => window.result)).toEqual({ outcome: 'cancelled' });
});

test('a report made offline is sent when the network is back', async () => {
  const page = await scene.open();
  await page.evaluate(() => logspool.flush());
  await untilPrefetched(page);
  await page.setOfflineMode(true);
  await openDialog(page);
  const reference = await sendReport(page, 'no signal', 'saved on this device');
  expect(await close(page)).toEqual({ outcome: 'kept', reference });
  await page.setOfflineMode(false);
  await inbox.untilItHas(1);
  expect(inbox.reports[0].meta).toMatchObject({ reference, note: 'no signal' });
  expect(inbox.reports[0].files['session.log']).toContain('payment failed');
});

test("a later visit sends a kept report unasked, once, with the log's headers", async () => {
  inbox.status = 503;
  const first = await scene.open();
  await openDialog(first, { headers: { authorization: 'of the dialog' } });
  const reference = await sendReport(first, 'later', 'saved on this device');
  await first.close();

  inbox.status = 200;
  const pages = await Promise.all([scene.open(), scene.open()]);
  await inbox.untilItHas(1);
  for (const page of pages) await page.evaluate(() => window.report.sendKeptReports());
  expect(inbox.reports).toMatchObject([
    { meta: { reference }, headers: { authorization: 'of the log' } },
  ]);
  expect(await pages[0].evaluate(() => localStorage.getItem('logspool#reports'))).toBeNull();
});

test('a report survives a tab that is closed during the upload', async () => {
  inbox.status = 0;
  const first = await scene.open();
  await openDialog(first);
  await press(first, 'send');
  await expect.poll(() => inbox.tries.length, { timeout: 30_000 }).toBe(1);
  await first.close();

  inbox.status = ({ headers }) => (headers.authorization === 'fresh' ? 200 : 401);
  const second = await scene.open('/?unconfigured');
  await second.evaluate(() => {
    const headers = ({ refresh }) => ({ authorization: refresh ? 'fresh' : 'stale' });
    return window.report.sendKeptReports({ url: '/sessions', headers });
  });
  expect(inbox.reports).toHaveLength(1);
});

test('a kept report outlasts a server that refuses everything, but not maxAgeDays', async () => {
  inbox.status = 503;
  const page = await scene.open();
  const sendKept = () => page.evaluate(() => window.report.sendKeptReports());
  await openDialog(page);
  await sendReport(page, 'first', 'saved on this device');
  await close(page);
  for (const status of [413, 200]) {
    inbox.status = status;
    await sendKept();
  }

  inbox.status = 503;
  await openDialog(page);
  await sendReport(page, 'second', 'saved on this device');
  await page.evaluate(() => {
    logspool.configure({ storage: { maxAgeDays: 2 } });
    const later = Date.now() + 3 * 86_400_000;
    Date.now = () => later;
  });
  await sendKept();
  inbox.status = 200;
  await sendKept();
  expect(inbox.reports.map(({ meta }) => meta.note)).toEqual(['first']);
  expect(await page.evaluate(() => localStorage.getItem('logspool#reports'))).toBeNull();
});

test('a headers function that never answers still leads to a message', async () => {
  const page = await scene.open();
  await page.evaluate(() => {
    const { setTimeout } = window;
    window.setTimeout = (action, ms) => setTimeout(action, ms === 10_000 ? 200 : ms);
    window.options.headers = () => new Promise(() => {});
    return logspool.setConsent('store');
  });
  await openDialog(page);
  await sendReport(page, '', 'could not be sent');
  expect(inbox.tries).toEqual([]);
});

test('clear() erases a kept report', async () => {
  inbox.status = 503;
  const page = await scene.open();
  await openDialog(page);
  await sendReport(page, 'private', 'saved on this device');
  expect(await keptDatabases(page)).toHaveLength(1);
  await page.evaluate(() => store.clear());
  inbox.status = 200;
  await page.evaluate(() => window.report.sendKeptReports());
  expect(inbox.reports).toEqual([]);
  expect(await keptDatabases(page)).toEqual([]);
});

test('withdrawing consent erases a kept report, and no other is kept', async () => {
  inbox.status = 503;
  const page = await scene.open();
  await openDialog(page);
  await sendReport(page, 'first', 'saved on this device');
  await close(page);
  await page.evaluate(() => logspool.setConsent('store'));
  await openDialog(page);
  await sendReport(page, 'second', 'could not be sent');
  expect(await keptDatabases(page)).toEqual([]);
});

test.each([
  ['the server refuses it', 413, () => {}],
  ['there is no IndexedDB', 503, () => delete IDBFactory.prototype.open],
])('when %s, the user is told, and can try again', async (_, status, prepare) => {
  inbox.status = status;
  const page = await scene.open();
  await page.evaluate(prepare);
  await openDialog(page);
  await sendReport(page, 'my words', 'could not be sent');
  expect(await page.evaluate(() => logspool.status().lastError)).toContain(`answered ${status}`);
  inbox.status = 200;
  await sendReport(page, '', 'was sent');
  expect(inbox.reports.map(({ meta }) => meta.note)).toEqual(['my words']);
});

test('after a deploy has removed every lazy chunk, the note still goes', async () => {
  const page = await scene.open('/?unconfigured');
  await untilPrefetched(page);
  await page.setRequestInterception(true);
  page.on('request', (request) =>
    request.url().endsWith('.js') ? request.respond({ status: 404 }) : request.continue(),
  );
  await openDialog(page);
  await expectInDialog(page, 'The log could not be read');
  await sendReport(page, 'all is broken', 'was sent');
  expect(inbox.reports[0].meta).toMatchObject({ note: 'all is broken', counts: { total: 0 } });
});

test('a wrong option is refused by name', async () => {
  const page = await scene.open('/?unconfigured');
  const open = (options) =>
    page.evaluate((options) => window.report.openReportDialog(options), options);
  await expect(open({ ulr: '/x' })).rejects.toThrow('got "ulr"');
  await expect(open({ url: 'mailto:help' })).rejects.toThrow('url must be an http(s) URL');
  await expect(open({ text: { titel: 'x' } })).rejects.toThrow('got "titel"');
  await expect(open({ text: { title: 1 } })).rejects.toThrow('text.title must be a string');
});
