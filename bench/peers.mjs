// The README's table: what each SDK weighs, and what it delivers when things go wrong. Each has its
// default settings, and sends to a server on loopback.
import { setTimeout as sleep } from 'node:timers/promises';
import { gunzipSync } from 'node:zlib';
import { launchChromium } from '../test/support/chromium.mjs';
import { startSite } from '../test/support/site.mjs';
import { buildApp } from './build-app.mjs';
import { isMain, median, printTable } from './rig.mjs';

const SDKS = {
  logspool: 'logspool.js',
  Datadog: 'datadog.js',
  'Grafana Faro': 'faro.js',
  Sentry: 'sentry.js',
  'Sentry, offline transport': 'sentry-offline.js',
};

const RECORDS = 1000;
const TRIES = 3;
const STAGGER_MS = 2500;
const START_UP_MS = 1000;
const OUTAGE_MS = 6000;
const LAST_REQUEST_MS = 3000;
/** Longer than Sentry's first retry, which comes after five seconds. */
const NEXT_VISIT_MS = 12_000;

/** Serves the app, and notes the numbers of the records that reach `/intake` in any format. */
async function hostApp({ files, entry }) {
  const site = await startSite({
    ...files,
    '/': `<!doctype html><script type="module" src="${entry}"></script>`,
  });
  site.delivered = new Set();
  site.routes['/intake'] = async (request, response) => {
    if (site.isDown) return request.socket.destroy();
    const body = Buffer.concat(await request.toArray());
    const text = String(request.headers['content-encoding'] === 'gzip' ? gunzipSync(body) : body);
    for (const [, number] of text.matchAll(/"record (\d+)"/g)) site.delivered.add(number);
    response.writeHead(202, { 'content-type': 'application/json' }).end('{}');
  };
  return site;
}

async function visit(browser, site) {
  const page = await browser.newPage();
  await page.goto(site.url);
  await sleep(START_UP_MS);
  return page;
}

const logRecords = (page) =>
  page.evaluate((count) => {
    for (let n = 0; n < count; n++) globalThis.logOne(`record ${n}`, { sku: 'A-17' });
  }, RECORDS);

async function countDelivered(site, waitMs) {
  const deadline = Date.now() + waitMs;
  while (site.delivered.size < RECORDS && Date.now() < deadline) await sleep(100);
  return site.delivered.size;
}

const closeAfter = (delayMs) => async (browser, site) => {
  const page = await visit(browser, site);
  await logRecords(page);
  await sleep(delayMs);
  await page.close();
  return countDelivered(site, LAST_REQUEST_MS);
};

async function returnAfterOutage(browser, site) {
  const page = await visit(browser, site);
  site.isDown = true;
  await logRecords(page);
  await sleep(OUTAGE_MS);
  await page.close();
  await sleep(START_UP_MS);
  site.isDown = false;
  await visit(browser, site);
  return countDelivered(site, NEXT_VISIT_MS);
}

/** Plays a scene in a profile and on an origin of its own. */
async function play(scene, browser, app) {
  const [profile, site] = await Promise.all([browser.createBrowserContext(), hostApp(app)]);
  try {
    return await scene(profile, site);
  } finally {
    await profile.close();
    site.close();
  }
}

/** The scenes mostly wait, so the tries overlap. They begin apart, so that they don't compete. */
function playSeveralTimes(scene, browser, app) {
  const tries = Array.from({ length: TRIES }, (_, index) => sleep(index * STAGGER_MS));
  return Promise.all(tries.map((turn) => turn.then(() => play(scene, browser, app))));
}

export async function run() {
  // No name resolves, so an SDK can reach nothing but our server.
  const args = ['--host-resolver-rules=MAP * ~NOTFOUND, EXCLUDE 127.0.0.1'];
  const browser = await launchChromium({ args });
  const rows = [
    ['', 'gzipped, kB', 'the tab closes at once', '50 ms later', 'the visit after an outage'],
  ];
  try {
    for (const [name, file] of Object.entries(SDKS)) {
      const app = await buildApp(`bench/peers/${file}`);
      const row = [name, app.bytes / 1000];
      for (const scene of [closeAfter(0), closeAfter(50), returnAfterOutage]) {
        const counts = await playSeveralTimes(scene, browser, app);
        row.push(`${median(counts)} (${counts.join(', ')})`);
      }
      rows.push(row);
    }
  } finally {
    await browser.close();
  }
  printTable(`Of ${RECORDS} records, delivered: the median, and each try`, rows);
}

if (isMain(import.meta.url)) await run();
