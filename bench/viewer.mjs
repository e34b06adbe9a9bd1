// The viewer in headless Chromium: with 500,000 records from the store and from an exported zip, and
// the first rows of a text log near the limit under `logspool view`.
import { spawn } from 'node:child_process';
import { once } from 'node:events';
import { mkdtemp, rm, writeFile } from 'node:fs/promises';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { fileURLToPath } from 'node:url';
import { launchChromium } from '../test/support/chromium.mjs';
import { exportZip, shopSession } from '../test/support/shop-session.mjs';
import { startSite, testPage } from '../test/support/site.mjs';
import { isMain, median } from './rig.mjs';

const RECORDS = 500_000;
const RUNS = 3;
const SCROLLED_FRAMES = 240;
const TEXT_LOG_MB = 500;
const CLI = fileURLToPath(new URL('../dist/cli.js', import.meta.url));

const PAGE = testPage(`
import { defineViewer } from 'logspool/viewer';
defineViewer();
document.body.style.margin = 0;
document.body.append(Object.assign(document.createElement('input'), { type: 'file', hidden: true }));`);

/** In the page: logs `sample` over and over, as an app would. */
async function fillStore(sample, total) {
  const { configure, flush, getLogger, MDC, rollingFile, shutdown } = logspool;
  configure({
    storage: { maxSize: '500MB' },
    root: { level: 'debug', appenders: [rollingFile({ maxFileSize: '10MB', maxBackups: 50 })] },
  });
  for (const [key, value] of Object.entries(sample[0].mdc)) MDC.put(key, value);
  for (let n = 0; n < total; n++) {
    const { logger, level, message, data, error } = sample[n % sample.length];
    getLogger(logger)[level.toLowerCase()](message, data, error);
    if (n % 500 === 499) await flush();
  }
  await shutdown();
}

/** In the page: every time runs until the frame that shows the result has been drawn. */
async function measure(total, frameCount) {
  const frame = () => new Promise(requestAnimationFrame);
  const viewer = document.createElement('logspool-viewer');
  viewer.style.height = '100vh';
  const find = (selector) => viewer.shadowRoot.querySelector(selector);
  const isIdle = () => find('[aria-busy=false]');
  async function msUntil(condition, since) {
    do await frame();
    while (!condition());
    await frame();
    return performance.now() - since;
  }
  let longestTaskMs = 0;
  new PerformanceObserver((tasks) => {
    longestTaskMs = Math.max(longestTaskMs, ...tasks.getEntries().map((task) => task.duration));
  }).observe({ type: 'longtask' });

  const [file] = document.querySelector('input').files;
  const openedAt = performance.now();
  document.body.append(viewer);
  if (file) {
    await viewer.open(file);
    find('#tab-records').click();
  }
  const figures = {
    'first rows': await msUntil(() => find('[role=option]'), openedAt),
    'all records read': await msUntil(isIdle, openedAt),
  };
  const shown = find('.total').textContent;
  if (shown !== `${total.toLocaleString('en')} records`) throw new Error(`The viewer has ${shown}`);

  async function search(text) {
    const startedAt = performance.now();
    Object.assign(find('[type=search]'), { value: text }).dispatchEvent(new Event('input'));
    const ms = await msUntil(isIdle, startedAt);
    if (!find('[role=option]')) throw new Error(`Nothing was found for ${text}`);
    return ms;
  }
  figures['text search, few hits'] = await search('payment failed');
  figures['text search, a hit in every MDC'] = await search('u-17');
  await search('');
  find('.regex').click();
  figures['regular expression'] = await search('quote (4|5)\\d\\d$');
  await search('');
  figures['longest task so far'] = longestTaskMs;

  const list = find('.list');
  list.scrollTop = list.scrollHeight / 2;
  const frames = [];
  for (let before = await frame(); frames.length < frameCount;) {
    list.scrollTop -= 120;
    const now = await frame();
    frames.push(now - before);
    before = now;
  }
  frames.sort((a, b) => a - b);
  figures['scrolling, median frame'] = frames[frameCount / 2];
  figures['scrolling, 95th percentile'] = frames[Math.floor(frameCount * 0.95)];
  return figures;
}

/** Each figure's median over some fresh tabs. */
async function medians(browser, url, zipPath) {
  const runs = [];
  while (runs.length < RUNS) {
    const page = await browser.newPage();
    await page.setViewport({ width: 1280, height: 800 });
    await page.goto(url);
    if (zipPath) await (await page.$('input')).uploadFile(zipPath);
    runs.push(await page.evaluate(measure, RECORDS, SCROLLED_FRAMES));
    await page.close();
  }
  return Object.fromEntries(
    Object.keys(runs[0]).map((name) => [name, median(runs.map((each) => each[name]))]),
  );
}

async function writeTextLog(path) {
  const lines = shopSession(10_000).map(
    ({ time, level, logger, message }) => `${time} [main] ${level} ${logger} - ${message}\n`,
  );
  const piece = Buffer.from(lines.join(''));
  await writeFile(path, Array(Math.floor((TEXT_LOG_MB * 2 ** 20) / piece.length)).fill(piece));
}

/** From the start of the command to the first row in its page, in a browser that is running. */
async function msToFirstRows(browser, path) {
  const page = await browser.newPage();
  const startedAt = performance.now();
  const view = spawn(process.execPath, [CLI, 'view', path, '--no-open']);
  try {
    const [said] = await once(view.stdout, 'data');
    await page.goto(/http:\S+/.exec(said)[0]);
    await page.waitForFunction(() =>
      document.querySelector('main').shadowRoot?.querySelector('[role=option]'),
    );
    return performance.now() - startedAt;
  } finally {
    await page.close();
    view.kill();
  }
}

/** Prints the figures, and returns them in milliseconds. */
export async function run() {
  const folder = await mkdtemp(join(tmpdir(), 'logspool-bench-'));
  const sites = [await startSite({ '/': PAGE }), await startSite({ '/': PAGE })];
  const browser = await launchChromium({ protocolTimeout: 600_000 });
  try {
    const zipPath = join(folder, 'export.zip');
    await writeFile(zipPath, exportZip(shopSession(RECORDS)));
    const page = await browser.newPage();
    await page.goto(sites[0].url);
    await page.evaluate(fillStore, shopSession(10_000), RECORDS);
    await page.close();

    const fromStore = await medians(browser, sites[0].url);
    const fromZip = await medians(browser, sites[1].url, zipPath);
    const title = `Viewer, ${RECORDS.toLocaleString('en')} records, ${await browser.version()}`;
    console.log(`${title}. Milliseconds, median of ${RUNS} runs; scrolling is 120 px a frame.`);
    const row = (name) => [
      name,
      { store: +fromStore[name].toFixed(1), zip: +fromZip[name].toFixed(1) },
    ];
    console.table(Object.fromEntries(Object.keys(fromStore).map(row)));

    const textPath = join(folder, 'server.log');
    await writeTextLog(textPath);
    const starts = [];
    while (starts.length < RUNS) starts.push(await msToFirstRows(browser, textPath));
    const view = { 'first rows': median(starts) };
    console.log(
      `logspool view, ${TEXT_LOG_MB} MB of text: first rows after ${view['first rows'].toFixed(0)} ms.`,
    );
    return { store: fromStore, zip: fromZip, view };
  } finally {
    await browser.close();
    for (const site of sites) site.close();
    await rm(folder, { recursive: true });
  }
}

if (isMain(import.meta.url)) await run();
