// `node scripts/make-format-fixtures.mjs <name>` stores one visit with the built package, and saves
// it in every stored format under test/fixtures/formats/<name>. Run it when a format changes.
// Earlier folders stay as they are: test/browser/stored-formats.test.mjs opens them all.
import assert from 'node:assert/strict';
import { existsSync, mkdirSync, writeFileSync } from 'node:fs';
import { setTimeout } from 'node:timers/promises';
import { fileURLToPath } from 'node:url';
import { createCollector } from '../dist/collector/index.js';
import { launchChromium } from '../test/support/chromium.mjs';
import { dumpDatabase } from '../test/support/database-dump.mjs';
import { startSite } from '../test/support/site.mjs';

/** Archives are compressed some time after the commit. */
const COMPRESSION_WAIT_MS = 5000;

const [name] = process.argv.slice(2);
const folder = fileURLToPath(new URL(`../test/fixtures/formats/${name}/`, import.meta.url));
if (!name || existsSync(folder)) throw new Error('Name a new folder, such as the release.');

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
    logspool.getLogger('shop').fatal(`last words, from ${place}`);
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

async function collect(records, zip) {
  const collector = createCollector({ dir: `${folder}collector`, maxFileSize: '4KB' });
  async function post(path, body) {
    const request = new Request(`http://localhost${path}`, { method: 'POST', body });
    const response = await collector.fetch(request);
    assert(response.ok, await response.text());
  }
  for (const record of records) await post('/logs', `${JSON.stringify(record)}\n`);
  await post('/sessions', zip);
  const order = await collector.order({ session: 'ordered', type: 'level', level: 'debug' });
  await collector.close();
  return order;
}

const [site, browser] = await Promise.all([startSite(), launchChromium()]);
try {
  const page = await browser.newPage();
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
  assert.match(JSON.stringify(local), /last words, from localStorage/);
  assert.match(JSON.stringify(database), /\$bytes/, 'No archive has been compressed yet');
  expected.shipped = site.unique().map(({ id }) => id);
  expected.origin = site.url;

  mkdirSync(folder, { recursive: true });
  expected.order = await collect(expected.records, Buffer.from(zip));
  writeFileSync(`${folder}export.zip`, Buffer.from(zip));
  for (const [file, value] of Object.entries({ database, 'local-storage': local, expected })) {
    writeFileSync(`${folder}${file}.json`, `${JSON.stringify(value)}\n`);
  }
} finally {
  await browser.close();
  site.close();
}
