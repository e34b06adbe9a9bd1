import { fileURLToPath } from 'node:url';
import { launchChromium } from '../test/support/chromium.mjs';
import { startSite } from '../test/support/site.mjs';

export const percentile = (values, share) =>
  values.toSorted((a, b) => a - b)[Math.floor((values.length - 1) * share)];

export const median = (values) => percentile(values, 0.5);

export const figure = (value) => value.toLocaleString('en-US', { maximumSignificantDigits: 3 });

export function printTable(title, rows) {
  const cells = rows.map((row) =>
    row.map((cell) => (typeof cell === 'number' ? figure(cell) : cell)),
  );
  const widths = cells[0].map((_, column) => Math.max(...cells.map((row) => row[column].length)));
  console.log(`\n${title}`);
  for (const row of cells)
    console.log(row.map((cell, at) => cell[at ? 'padStart' : 'padEnd'](widths[at])).join('   '));
}

/** A dropped record is not a fast one. */
export function checkArrived(what, arrived, expected) {
  if (arrived !== expected) throw new Error(`${what}: ${arrived} of ${expected} records arrived`);
}

export const storedCount = (page) =>
  page.evaluate(async () =>
    (await store.listSessions()).reduce((sum, { count }) => sum + count, 0),
  );

/** Runs `measure(open, browser)`, where `open(routes)` gives a page on an origin of its own. */
export async function withBrowser(measure, launch = launchChromium) {
  const browser = await launch();
  const sites = [];
  const open = async (routes, context = browser) => {
    const [site, page] = [await startSite(routes), await context.newPage()];
    sites.push(site);
    await page.goto(site.url);
    return Object.assign(page, { site });
  };
  try {
    return await measure(open, browser);
  } finally {
    await browser.close();
    for (const site of sites) site.close();
  }
}

/** Gives a function that tells the CPU time, in ms, that the page's main thread spends on an action. */
export async function mainThreadClock(page) {
  const devTools = await page.createCDPSession();
  await devTools.send('Performance.enable', { timeDomain: 'threadTicks' });
  const now = async () =>
    (await devTools.send('Performance.getMetrics')).metrics.find(
      ({ name }) => name === 'ThreadTime',
    ).value * 1000;
  return async (action) => {
    const before = await now();
    await action();
    return (await now()) - before;
  };
}

export const isMain = (url) => process.argv[1] === fileURLToPath(url);
