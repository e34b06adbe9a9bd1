// What `captureAll` costs the main thread of a page in which nothing happens. Flag: --seconds N
import { setTimeout as sleep } from 'node:timers/promises';
import { parseArgs } from 'node:util';
import { buildApp } from './build-app.mjs';
import { openApp } from './lone.mjs';
import { checkArrived, isMain, printTable, withBrowser } from './rig.mjs';

/** Long enough for the first records to be shipped, and for the worker to say so. */
const SETTLE_MS = 7000;

const APPS = { 'no logging': 'lone/nothing.js', captureAll: 'idle/all-captures.js' };

/** The main thread's CPU time so far, and how much of it was in scripts, in ms. */
async function timesOf(devTools) {
  const { metrics } = await devTools.send('Performance.getMetrics');
  const msOf = (wanted) => metrics.find(({ name }) => name === wanted).value * 1000;
  return { thread: msOf('ThreadTime'), script: msOf('ScriptDuration') };
}

/** Opens the app in a window of its own, so that all can be measured at the same time. */
async function prepare(open, browser, { name, path, hidden }) {
  const context = await browser.createBrowserContext();
  const { page, arrived } = await openApp(
    (routes) => open(routes, context),
    await buildApp(`bench/${path}`),
  );
  await page.evaluate(() => globalThis.logOne('item-1 added'));
  if (hidden) await context.newPage();
  const devTools = await page.createCDPSession();
  await devTools.send('Performance.enable', { timeDomain: 'threadTicks' });
  return { name, page, devTools, arrived };
}

async function measure({ name, page, devTools, arrived }, seconds) {
  const before = await timesOf(devTools);
  await sleep(seconds * 1000);
  const after = await timesOf(devTools);
  checkArrived(name, await arrived(), 1);
  const threadMs = after.thread - before.thread;
  const state = await page.evaluate(() => document.visibilityState);
  return [`${name}, ${state}`, threadMs, after.script - before.script, threadMs / (seconds * 10)];
}

export async function run(args = []) {
  const { values } = parseArgs({ args, options: { seconds: { type: 'string', default: '30' } } });
  const seconds = Number(values.seconds);
  const rows = await withBrowser(async (open, browser) => {
    const tabs = [];
    for (const hidden of [false, true]) {
      for (const [name, path] of Object.entries(APPS)) {
        tabs.push(await prepare(open, browser, { name, path, hidden }));
      }
    }
    await sleep(SETTLE_MS);
    return Promise.all(tabs.map((tab) => measure(tab, seconds)));
  });
  printTable(`An idle page, over ${seconds} s`, [
    ['', 'main-thread CPU, ms', 'in scripts, ms', '% of the thread'],
    ...rows,
  ]);
}

if (isMain(import.meta.url)) await run(process.argv.slice(2));
