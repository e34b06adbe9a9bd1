// What the first `configure` of a page costs, with code that has never run. Flag: --slow
import { parseArgs } from 'node:util';
import { buildApp } from './build-app.mjs';
import { openApp } from './lone.mjs';
import { checkArrived, isMain, median, percentile, printTable, withBrowser } from './rig.mjs';

const PAGE_LOADS = 15;
const SLOWDOWN = 4;
/** A new tab keeps the machine busy for a moment. */
const SETTLE_MS = 300;

async function measure(open, app, slow) {
  const { page, arrived } = await openApp(open, app);
  if (slow) await page.emulateCPUThrottling(SLOWDOWN);
  const times = await page.evaluate(async (settleMs) => {
    await new Promise((resolve) => setTimeout(resolve, settleMs));
    return globalThis.timeStart();
  }, SETTLE_MS);
  await page.evaluate(() => globalThis.ship());
  checkArrived('configure', await arrived(), 1);
  await page.close();
  return times;
}

export async function run(args = []) {
  const { values } = parseArgs({ args, options: { slow: { type: 'boolean' } } });
  const app = await buildApp('bench/configure/app.js');
  const loads = [];
  await withBrowser(async (open) => {
    while (loads.length < PAGE_LOADS) loads.push(await measure(open, app, values.slow));
  });
  function row(name, key) {
    const times = loads.map((load) => load[key]);
    return [name, median(times), percentile(times, 0.9)];
  }
  printTable(`The first configure, in ms${values.slow ? ', slowed four times' : ''}`, [
    ['', 'median', '90th percentile'],
    row('configure, with the end of its task', 'configure'),
    row('a first record at once, which starts the worker', 'firstRecord'),
  ]);
}

if (isMain(import.meta.url)) await run(process.argv.slice(2));
