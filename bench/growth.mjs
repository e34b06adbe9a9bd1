// Whether anything gets slower or larger as the store fills.
import { mkdtempSync, readdirSync, rmSync, statSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { setTimeout as sleep } from 'node:timers/promises';
import { launchChromium } from '../test/support/chromium.mjs';
import { burst, configurePage, flush, status } from '../test/support/logging.mjs';
import { startSite } from '../test/support/site.mjs';
import {
  checkArrived,
  figure,
  isMain,
  median,
  printTable,
  storedCount,
  withBrowser,
} from './rig.mjs';

const FILE = { maxFileSize: '1MB', maxBackups: 10_000 };
const ROOMY = { storage: { maxSize: '1GB' } };
const RECORDS_PER_MB = 6000;
const ROUNDS = 11;

/** In the page, after a reload. Gives the ms of each step. */
async function timeSteps(file, limits, session) {
  const time = async (step) => {
    const start = performance.now();
    await step();
    return performance.now() - start;
  };
  const start = performance.now();
  const appender = logspool.rollingFile(file);
  logspool.configure({ root: { appenders: [appender] }, ...limits });
  const configure = performance.now() - start;
  // The session is read and the worker is started at the end of the task.
  const endOfTask = await time(() => {});
  const append = () => (logspool.getLogger().info('one more'), logspool.flush());
  for (let n = 0; n < 5; n++) await append();
  await store.exportSession(session);
  return {
    configure,
    'the end of its task': endOfTask,
    append: await time(append),
    rollover: await time(() => (appender.rollover(), logspool.flush())),
    'export of 5,000 records': await time(() => store.exportSession(session)),
  };
}

async function compareSizes(open) {
  const stores = [];
  for (const megabytes of [5, 50]) {
    const page = await open();
    await configurePage(page, FILE, ROOMY);
    await burst(page, megabytes * RECORDS_PER_MB - 5000);
    const session = await page.evaluate(() => logspool.session.renew());
    await burst(page, 5000);
    await page.evaluate(() => logspool.session.renew());
    checkArrived(`${megabytes} MB`, await storedCount(page), megabytes * RECORDS_PER_MB);
    stores.push({ page, session, rounds: [] });
  }
  for (let round = 0; round < ROUNDS; round++) {
    for (const { page, session, rounds } of stores) {
      await page.bringToFront();
      await page.reload();
      // The old page's worker and its garbage are not part of a start.
      await sleep(300);
      rounds.push(await page.evaluate(timeSteps, FILE, ROOMY, session));
    }
  }
  const rows = Object.keys(stores[0].rounds[0]).map((step) => {
    const [small, large] = stores.map(({ rounds }) => median(rounds.map((times) => times[step])));
    return [step, small, large, large / small];
  });
  printTable('As the store grows, in ms', [['', '5 MB', '50 MB', 'ratio'], ...rows]);
}

async function watchMemory(open) {
  const page = await open();
  await configurePage(page, { ...FILE, ship: { url: '/logs' } }, ROOMY);
  let shipped = 0;
  page.site.answer = (response, { records }) => ((shipped += records.length), response.end());
  const threads = [await page.createCDPSession(), page.workers()[0].client];
  const heapMegabytes = async (thread) => {
    await thread.send('HeapProfiler.collectGarbage');
    return (await thread.send('Runtime.getHeapUsage')).usedSize / 1e6;
  };
  const rows = [['records', 'page', 'worker']];
  for (let done = 50_000; done <= 1_000_000; done += 50_000) {
    await burst(page, 50_000);
    await flush(page, { ship: true });
    if ([100_000, 500_000, 1_000_000].includes(done))
      rows.push([done, ...(await Promise.all(threads.map(heapMegabytes)))]);
  }
  checkArrived('a million records', shipped, 1_000_000);
  printTable('Heap while logging and shipping, in MB', rows);
}

async function shipBacklog(open) {
  const count = 200_000;
  const page = await open();
  await configurePage(page, FILE, ROOMY);
  await burst(page, count);
  await flush(page);
  const start = performance.now();
  await configurePage(page, { ...FILE, ship: { url: '/logs' } }, ROOMY);
  await flush(page, { ship: true });
  const rate = (count / (performance.now() - start)) * 1000;
  checkArrived('backlog', page.site.received.length, count);
  const wireBytes = page.site.requests.reduce((sum, { bytes }) => sum + bytes, 0);
  const { storedBytes } = await status(page);
  console.log(
    `\nShipping a backlog: ${figure(rate)} records/s, ${figure(wireBytes / count)} bytes a record on the wire for ${figure(storedBytes / count)} logged`,
  );
}

/** The size of the profile's IndexedDB folder after a restart, which empties the database's journal. */
async function diskBytesPerLoggedByte(write) {
  const userDataDir = mkdtempSync(join(tmpdir(), 'logspool-bench-'));
  const site = await startSite();
  let logged;
  for (const visit of [write, flush]) {
    const browser = await launchChromium({ userDataDir });
    const page = await browser.newPage();
    await page.goto(site.url);
    await configurePage(page, FILE, ROOMY);
    await visit(page);
    await flush(page);
    logged = (await status(page)).storedBytes;
    await browser.close();
  }
  site.close();
  const folder = join(userDataDir, 'Default/IndexedDB');
  const files = readdirSync(folder, { recursive: true }).map((name) =>
    statSync(join(folder, name)),
  );
  rmSync(userDataDir, { recursive: true, maxRetries: 5 });
  return files.reduce((sum, file) => sum + (file.isFile() ? file.size : 0), 0) / logged;
}

const trickle = (page) =>
  page.evaluate(async () => {
    for (let id = 0; id < 10_000; id++) {
      logspool.getLogger('shop.cart').info(`record ${id}`, { id, sku: 'A-17' });
      await logspool.flush();
    }
  });

export async function run() {
  for (const measure of [compareSizes, watchMemory, shipBacklog]) await withBrowser(measure);
  printTable('Bytes on disk for each logged byte', [
    ['a burst of 100,000', await diskBytesPerLoggedByte((page) => burst(page, 100_000))],
    ['10,000, a commit each', await diskBytesPerLoggedByte(trickle)],
  ]);
}

if (isMain(import.meta.url)) await run();
