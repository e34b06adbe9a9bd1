// `node scripts/make-format-fixtures.mjs <name>` makes two visits with the built package, and saves
// all that the browser stored under test/fixtures/formats/<name>. Run it when a format changes.
// Earlier folders stay as they are: test/browser/stored-formats.test.mjs opens them all.
import assert from 'node:assert/strict';
import { existsSync, mkdirSync, writeFileSync } from 'node:fs';
import { setTimeout } from 'node:timers/promises';
import { fileURLToPath } from 'node:url';
import { launchChromium } from '../test/support/chromium.mjs';
import { dumpDatabase } from '../test/support/database-dump.mjs';
import { marksOf, until } from '../test/support/health.mjs';
import { burst, flush } from '../test/support/logging.mjs';
import { dialogText, inDialog, press } from '../test/support/report-dialog.mjs';
import { startSite } from '../test/support/site.mjs';

/** Archives are compressed some time after the commit. */
const COMPRESSION_WAIT_MS = 5000;
/** The worker learns of a page's mark from its heartbeat. */
const HEARTBEAT_WAIT_MS = 3000;

const [name] = process.argv.slice(2);
const folder = fileURLToPath(new URL(`../test/fixtures/formats/${name}/`, import.meta.url));
if (!name || existsSync(`${folder}database.json`)) throw new Error('Name a new release.');

/** Runs in the page: two sessions in a shipped JSON file and in a text file with gzipped archives. */
async function visit() {
  const { configure, fileAppender, flush, getLogger, MDC, NDC, rollingFile, session } = logspool;
  const text = fileAppender({
    file: 'audit.log',
    layout: Object.assign(logspool.patternLayout('%-5p %c - %m%n'), {
      header: () => '# start\n',
      footer: () => '# end\n',
    }),
    naming: logspool.numberedNames({ compress: 'gz' }),
  });
  const json = rollingFile({ maxFileSize: '4KB', maxBackups: 20, ship: { url: '/logs' } });
  configure({
    root: { appenders: [json] },
    loggers: { audit: { appenders: [text], additivity: false } },
    app: { name: 'shop', version: '1.0.0' },
  });
  const cause = Object.assign(new RangeError('no funds'), { stack: 'at charge (bank.js:1:2)' });
  const error = Object.assign(new Error('declined', { cause }), { stack: 'at pay (shop.js:3:4)' });
  globalThis.shop = async (user) => {
    session.renew();
    MDC.put('user', user);
    NDC.push('checkout');
    for (let n = 0; n < 20; n++) getLogger('shop.cart').info(`item ${n}`, { sku: 'A-17', n });
    getLogger('shop').error('two\nlines, "quoted", é 日本 😀', { order: 42 }, error);
    text.rollover();
    for (let n = 0; n < 20; n++) getLogger('audit').warn(`${user} signed form ${n}`);
    await flush();
  };
}

/** Runs in the page: what two uncommitted batches leave in localStorage and in the database. */
function leave() {
  const rescued = [];
  const { put } = IDBObjectStore.prototype;
  IDBObjectStore.prototype.put = function (value, key) {
    rescued.push([key, value]);
    return put.call(this, value, key);
  };
  const [local] = ['localStorage', 'the database'].map((place) => {
    logspool.getLogger('shop').fatal(`unsaved, from ${place}`);
    dispatchEvent(new Event('pagehide'));
    return { ...localStorage };
  });
  return { local, rescued: rescued.slice(1) };
}

/** Runs in the page. */
async function readBack() {
  const files = {};
  for (const { name } of await store.listFiles()) files[name] = await store.readFile(name);
  const zip = await store.exportSession(undefined, { note: 'Paying fails.' });
  return {
    files,
    records: await Array.fromAsync(store.readRecords()),
    sessions: await store.listSessions(),
    exportedSession: logspool.session.id,
    zip: [...new Uint8Array(await zip.arrayBuffer())],
  };
}

function save(subfolder, files) {
  mkdirSync(folder + subfolder, { recursive: true });
  for (const [file, value] of Object.entries(files)) {
    writeFileSync(`${folder}${subfolder}${file}.json`, `${JSON.stringify(value)}\n`);
  }
}

/** Two sessions, compressed archives, unsaved batches and an export. */
async function saveOrdinaryVisit(page, site) {
  await page.goto(site.url);
  await page.evaluate(visit);
  await page.evaluate(() => globalThis.shop('u-17').then(() => logspool.flush({ ship: true })));
  site.answer = (response) => response.writeHead(503).end();
  await page.evaluate(() => globalThis.shop('u-18'));
  await setTimeout(COMPRESSION_WAIT_MS);
  const database = await dumpDatabase(page, 'logspool');
  const { local, rescued } = await page.evaluate(leave);
  database.stores.rescued.push(...rescued);
  const { zip, ...expected } = await page.evaluate(readBack);

  assert.equal(expected.records.length, 84);
  assert.equal(rescued.length, 1);
  assert.match(JSON.stringify(local), /unsaved, from localStorage/);
  assert.match(JSON.stringify(database), /\$bytes/, 'No archive has been compressed yet');
  expected.shipped = site.unique().map(({ id }) => id);
  expected.origin = site.url;
  save('', { database, 'local-storage': local, expected });
  writeFileSync(`${folder}export.zip`, Buffer.from(zip));
}

/** Runs in the page. */
async function beginWithoutConsent() {
  const ship = { url: '/logs', orders: { pull: true } };
  const file = logspool.rollingFile({ maxFileSize: '4KB', maxBackups: 1, ship });
  logspool.configure({ app: { name: 'shop', version: '1.0.0' }, root: { appenders: [file] } });
  logspool.MDC.put('user', 'u-19');
  await logspool.setConsent('store');
  logspool.getLogger('shop').info('without consent');
  await logspool.flush();
  await logspool.setConsent('ship');
}

/**
 * A visit that ends in an outage and a hang: pruned files that wait to be shipped, a choice of
 * consent, a finished pull, a waiting report, a hanging page's mark and a closed page's key.
 */
async function saveBadVisit(page, site) {
  await page.goto(site.url);
  const orders = [{ type: 'pull', id: 'pull-1', session: 'unknown' }];
  site.answer = (response) => response.end(JSON.stringify({ orders }));
  await page.evaluate(beginWithoutConsent);
  await until('the pull', () => page.evaluate(() => localStorage['logspool.pulled.app.log']));

  site.answer = (response) => response.writeHead(503).end();
  site.routes['/sessions'] = (_, response) => site.answer(response);
  await burst(page, 100, 'in the outage');
  await page.evaluate(async () => {
    const { captureCrashes, captureHangs } = await import('logspool/capture');
    history.pushState(null, '', '/checkout');
    captureCrashes();
    captureHangs({ threshold: 500 });
    void (await import('logspool/report')).openReportDialog({ url: '/sessions' });
  });
  await until('the preview', () => page.$(inDialog('dl')));
  await page.type(inDialog('textarea'), 'Paying fails.');
  await press(page, 'send');
  const reference = await until('the reference', () => dialogText(page, '.reference'));
  await flush(page);
  const session = await page.evaluate(() => logspool.session.id);
  const database = await dumpDatabase(page, 'logspool');
  const reports = await dumpDatabase(page, 'logspool#reports');
  const tab = await page.evaluate(() => {
    dispatchEvent(new Event('pagehide'));
    const left = { local: { ...localStorage }, session: { ...sessionStorage } };
    dispatchEvent(new PageTransitionEvent('pageshow', { persisted: true }));
    return left;
  });

  const reader = await page.browser().newPage();
  await reader.goto(site.url);
  await page.bringToFront();
  await setTimeout(HEARTBEAT_WAIT_MS);
  page.evaluate('for (const end = Date.now() + 15_000; Date.now() < end; );').catch(() => {});
  await until('the hang', async () => (await marksOf(reader)).includes(true));
  const marks = await dumpDatabase(reader, 'logspool#pages');

  assert.match(JSON.stringify(database), /"retired"/);
  assert.match(JSON.stringify(tab.local), /logspool#page\./);
  save('outage/', {
    database,
    reports,
    marks,
    'local-storage': tab.local,
    'session-storage': tab.session,
    expected: { origin: site.url, session, reference },
  });
}

const browser = await launchChromium();
try {
  for (const saveVisit of [saveOrdinaryVisit, saveBadVisit]) {
    const site = await startSite();
    await saveVisit(await browser.newPage(), site).finally(site.close);
  }
} finally {
  await browser.close();
}
