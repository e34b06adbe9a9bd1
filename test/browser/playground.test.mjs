import { readdirSync, readFileSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { pathToFileURL } from 'node:url';
import axe from 'axe-core';
import { afterAll, afterEach, beforeAll, beforeEach, expect, test } from 'vitest';
import { launchChromium } from '../support/chromium.mjs';
import { fromNdjson } from '../support/ndjson.mjs';
import { startPlayground } from '../support/playground.mjs';
import {
  expectInDialog,
  inDialog,
  press,
  sendReport,
  untilInDialog,
} from '../support/report-dialog.mjs';
import { download, unzip } from '../support/unzip.mjs';

const PASSWORD = 'correct-horse-battery';
/** Reaches into the viewer, both in the playground and in report.html. */
const VIEWER = 'main >>>';

let browser, playground, profile, page, started;

// One server for all the tests. Each has a profile of its own, and sees only its own records.
beforeAll(async () => {
  const defaultViewport = { width: 1440, height: 900 };
  [browser, playground] = await Promise.all([
    launchChromium({ defaultViewport }),
    startPlayground(),
  ]);
});
afterAll(() => Promise.all([browser?.close(), playground?.stop()]));
beforeEach(async () => {
  started = new Date().toISOString();
  profile = await browser.createBrowserContext();
  page = await openTab();
});
afterEach(() => profile.close());

async function openTab() {
  const tab = await profile.newPage();
  await tab.goto(playground.url);
  return tab;
}

const collected = () => playground.collected().filter(({ time }) => time >= started);

/** Answers the next `confirm`, and gives its question. */
const answer = (how) =>
  new Promise((resolve) =>
    page.once('dialog', (dialog) => dialog[how]().then(() => resolve(dialog.message()))),
  );

async function click(...selectors) {
  for (const selector of selectors) await page.locator(selector).click();
}
const textsOf = (selector) =>
  page.$$eval(selector, (all) => all.map(({ textContent }) => textContent));
const shows = (selector, text) =>
  expect.poll(async () => (await textsOf(selector)).join('\n')).toMatch(text);
const collects = (message) =>
  expect.poll(() => collected().map((record) => record.message)).toContain(message);

test('shopping is shown and collected, a burst rolls, a reload keeps, Export downloads', async () => {
  expect(playground.output.match(/https?:\/\//g)).toHaveLength(1);
  await click('#add-pilea', '#to-cart', '#more-pilea', '#pay');
  await shows('#shop-page', /Order \d+ is on its way/);
  await shows(`${VIEWER} [role=option]`, /item added[^]*order placed/);
  await collects('order placed');

  await click('#burst');
  await shows('#toast', '2,000 records');
  await shows('#files b', 'app.log\napp.log.1\napp.log.2\napp.log.3');
  await page.reload();
  await shows('#files b', 'app.log\napp.log.1\napp.log.2\napp.log.3');
  await page.locator(`${VIEWER} input[type=search]`).fill('order placed');
  await shows(`${VIEWER} [role=option]`, /^.*order placed.*$/);

  const { bytes } = await download(page, () => click(`${VIEWER} button::-p-text(Export)`));
  const ofBurst = (records) => records.filter(({ data }) => data?.number).length;
  expect(ofBurst(fromNdjson(unzip(bytes)['records.ndjson']))).toBe(2000);
  await expect.poll(() => ofBurst(collected())).toBe(2000);
});

test.each(['#offline', '#broken'])(
  'the limits apply, and with %s on, records wait',
  async (toggle) => {
    await click(toggle);
    await page.select('#max-file-size', '10KB');
    await page.select('#max-backups', '1');
    await page.select('#burst-size', '500');
    await click('#burst');
    await shows('#last-error', 'could not ship');
    await shows('#unshipped', /^5\d\d$/);
    await shows('#files b', /^app.log\napp.log.1$/);
    const ofBurst = () => collected().filter(({ data }) => data?.number).length;
    expect(ofBurst()).toBe(0);
    await click(toggle);
    await expect.poll(ofBurst).toBe(500);
    await shows('#unshipped', /^0$/);
  },
);

test('each fault is captured', async () => {
  await click('#throw-error', '#lose-image', '#violate-csp', '#warn-console', '#slow-click');
  await collects('Uncaught Error: the coupon could not be read');
  await collects('Failed to load <img> /images/monstera.webp');
  await collects('CSP violation: script-src-elem forbids inline');
  await collects('cart.legacyTotal() is deprecated');
  await expect
    .poll(() => collected().findLast(({ data }) => data?.name === 'INP')?.data.rating)
    .toBe('poor');
});

test('a hang and a click are collected, until consent is withdrawn', async () => {
  const found = (type) => collected().find(({ data }) => data?.type === type);
  // Clicks and hangs are captured from the same moment on as the vitals.
  await shows(`${VIEWER} [role=option]`, 'TTFB');
  await click('#add-pilea', '#hang-page');
  await expect.poll(() => found('hang')?.app.version).toBe('1.4.0');
  expect(found('click')).toMatchObject({
    data: { target: "button 'Add Pilea'" },
  });

  await Promise.all([answer('accept'), page.select('#consent', 'none')]);
  await shows('#last-error', 'Consent is withdrawn');
  await click('#add-cactus', '#burst');
  await shows('#toast', 'has left no record');
  expect(await dumpStorage()).not.toContain('item added');
  await page.select('#consent', 'ship');
  await click('#to-cart');
  await collects('route /cart');
  expect(collected().filter(({ data }) => data?.sku === 'cactus')).toEqual([]);

  await page.goto(`${playground.url}/collector`);
  await shows('>>> tbody', '1.4.0');
});

test('a release brings an error, the alert comes, it is resolved, and it comes back', async () => {
  await click('#deploy');
  await shows('#alert', /New error in Fernhill 1\.5\.0.*offer\.ts:\d+/);
  await click('#resolve');
  await shows('#next-step', 'The next release fixes it');
  await click('#deploy');
  await shows('#release', '1.6.0');
  await click('#deploy');
  await shows('#alert', 'Regression in Fernhill 1.7.0');
  await shows('#next-step', 'has come back');
  expect(collected().filter(({ message }) => message.includes('/team'))).toEqual([]);
  await page.goto(await page.$eval('#alert a', ({ href }) => href));
  await shows('>>> [role=option]', 'discount');
});

test('nothing is deleted without asking', async () => {
  await click('#offline', '#add-pilea', '#report');
  await sendReport(page, 'waits', 'saved on this device');
  await press(page, 'close');
  const actions = [
    () => click('#clear'),
    () => page.select('#consent', 'store'),
    () => page.select('#consent', 'none'),
  ];
  for (const act of actions) {
    const [question] = await Promise.all([answer('dismiss'), act()]);
    expect(question).toMatch(/\d+ records and a problem report/);
  }
  expect(await page.$eval('#consent', ({ value }) => value)).toBe('ship');
  expect(await dumpStorage()).toContain('item added');
  await Promise.all([answer('accept'), click('#clear')]);
  await expect.poll(dumpStorage).not.toContain('item added');
});

test("a second tab's controls follow the first's", async () => {
  const first = page;
  page = await openTab();
  await first.bringToFront();
  await first.select('#max-backups', '1');
  await first.click('#broken');
  first.on('dialog', (dialog) => dialog.accept());
  await first.select('#consent', 'store');
  await page.bringToFront();
  const controls = () =>
    page.$$eval('#consent, #max-backups, #broken', (all) =>
      all.map((one) => one.checked ?? one.value),
    );
  await expect.poll(controls).toEqual(['store', '1', true]);
});

test('a real outage shows, with no switch on', async () => {
  const own = await startPlayground();
  await page.goto(own.url);
  await shows('#files b', 'app.log');
  await own.stop();
  await click('#add-pilea');
  await shows('#last-error', 'could not ship');
});

test('a slow payment is made once, whatever is clicked meanwhile', async () => {
  const payments = [];
  await page.setRequestInterception(true);
  page.on('request', (request) =>
    request.url().includes('/api/pay') ? payments.push(request) : request.continue(),
  );
  await click('#add-pilea', '#to-cart', '#pay', '#to-plants', '#to-cart');
  for (const button of ['#more-pilea', '#pay', '#fail-payment']) await page.click(button);
  await shows('#pay', 'Paying');
  expect(payments).toHaveLength(1);
  await page.reload();
  await click('#pay');
  await expect.poll(() => payments).toHaveLength(2);
  expect(payments[1].postData()).toBe(payments[0].postData());
});

test('on a phone, a step and its record are in view together', async () => {
  await page.setViewport({ width: 375, height: 667 });
  await click('#add-pilea');
  await shows('#latest', 'item added');
  for (const selector of ['#add-pilea', '#latest']) {
    expect(await (await page.$(selector)).isIntersectingViewport({ threshold: 1 })).toBe(true);
  }
});

/** Every row of every IndexedDB store, and the web storages, as they lie on the device. */
const dumpStorage = () =>
  page.evaluate(async () => {
    const done = (request) => new Promise((ok) => (request.onsuccess = () => ok(request.result)));
    const values = [{ ...localStorage }, { ...sessionStorage }];
    for (const { name } of await indexedDB.databases()) {
      const database = await done(indexedDB.open(name));
      for (const store of database.objectStoreNames) {
        values.push(await done(database.transaction(store).objectStore(store).getAll()));
      }
      database.close();
    }
    return JSON.stringify(values);
  });

test('from a broken, minified shop to the original line, offline, and no password', async () => {
  await click('#to-account', '#sign-in', '#add-cactus', '#fail-payment');
  await shows(`${VIEWER} [role=option]`, 'Unhandled rejection');
  await click('#report');
  await untilInDialog(page, 'dl');
  await page.type(inDialog('textarea'), 'Paying does nothing </script>');
  const { bytes } = await download(page, () => press(page, 'download'));
  await expectInDialog(page, 'saved as');
  await press(page, 'close');
  await click('#report');
  await sendReport(page, '', 'was sent');
  await collects('signing in');

  const files = unzip(bytes);
  const uploads = join(playground.folder, 'logs', 'uploads');
  const upload = readdirSync(uploads).find((name) => name.endsWith('.zip'));
  const places = {
    store: await dumpStorage(),
    zip: JSON.stringify(files),
    collector: JSON.stringify(collected()),
    upload: JSON.stringify(unzip(readFileSync(join(uploads, upload)))),
  };
  for (const [place, text] of Object.entries(places)) {
    expect(/password\W+REDACTED/.test(text), `the masked form is in the ${place}`).toBe(true);
    for (const secret of [PASSWORD, 'tok_8f3a91c2', '4242 4242']) {
      expect(text.includes(secret), `${secret} is in the ${place}`).toBe(false);
    }
  }

  const [report, map] = ['report.html', 'shop.js.map'].map((name) => join(playground.folder, name));
  writeFileSync(report, files['report.html']);
  writeFileSync(map, await (await fetch(`${playground.url}/assets/shop.js.map`)).text());
  await page.close();
  page = await profile.newPage();
  const requested = [];
  page.on('request', (request) => /^http/.test(request.url()) && requested.push(request.url()));
  await page.setOfflineMode(true);
  await page.goto(pathToFileURL(report).href);

  await shows(`${VIEWER} .summary`, /Paying does nothing <\/script>[^]*reading 'order'/);
  await click(`${VIEWER} button::-p-text(Unhandled rejection)`);
  await shows(`${VIEWER} [role=option]`, /POST \/api\/pay\S* 502.*\n(.*\n)*.*Unhandled rejection/);
  await shows(`${VIEWER} .part`, /MDC\s*user\s*guest/);
  await shows(`${VIEWER} .stack`, /^shop\.js:\d+:\d{3,}/);

  await (await page.$(`${VIEWER} input[type=file]`)).uploadFile(map);
  const source = readFileSync(
    new URL('../../playground/shop/checkout.ts', import.meta.url),
    'utf8',
  );
  const line = source.split('\n').indexOf('  const order = receipt.order;') + 1;
  await shows(`${VIEWER} .stack`, `shop/checkout.ts:${line}:`);
  await shows(`${VIEWER} .culprit`, 'const order = receipt.order;');
  expect(requested).toEqual([]);
});

test.each([
  ['light', 1440],
  ['dark', 360],
])('%s at %i px: no serious axe finding and no sideways scrolling', async (value, width) => {
  await page.setViewport({ width, height: 800 });
  await page.emulateMediaFeatures([{ name: 'prefers-color-scheme', value }]);
  await page.evaluate(axe.source);
  for (const step of ['#add-pilea', '#to-cart', '#to-account', '#report', '#edit-config']) {
    await page.keyboard.press('Escape');
    await click(step);
    if (step === '#edit-config') await page.waitForSelector('#config-dialog[open]');
    const { violations } = await page.evaluate(() => window.axe.run({ preload: false }));
    const findings = violations
      .filter(({ impact }) => impact === 'serious' || impact === 'critical')
      .flatMap(({ id, nodes }) => nodes.map(({ target }) => `${id}: ${target}`));
    expect(findings, step).toEqual([]);
    expect(await page.evaluate(() => document.documentElement.scrollWidth), step).toBe(width);
  }
});

test('a second playground finds a port and a folder of its own; a wrong PORT is refused', async () => {
  const { port } = new URL(playground.url);
  const second = await startPlayground({ port, folder: playground.folder });
  try {
    expect(second.url).not.toBe(playground.url);
    expect(second.output).toContain('./logs/port-');
    expect(await (await fetch(`${second.url}/cart`)).text()).toContain('logspool playground');
  } finally {
    await second.stop();
  }
  await expect(startPlayground({ port: 'eighty' })).rejects.toThrow('PORT must be a number');
});
