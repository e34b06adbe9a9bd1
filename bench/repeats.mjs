// How many records reach the server twice over six ordinary visits, none of which fails.
// npm run bench -- repeats, or node bench/repeats.mjs [--firefox]
import { setTimeout as sleep } from 'node:timers/promises';
import { launchChromium } from '../test/support/chromium.mjs';
import { launchFirefox } from '../test/support/firefox.mjs';
import { configurePage, flush } from '../test/support/logging.mjs';
import { checkArrived, isMain, printTable, withBrowser } from './rig.mjs';

const VISITS = 6;
const RECORDS_PER_VISIT = 30;
const RECORD_GAP_MS = 100;
/** A server across a network, so that a closing page is gone before its answer comes. */
const ANSWER_DELAY_MS = 50;
const FILE = { ship: { url: '/logs' } };

/** Each ends the visit in `page`, and gives the tab of the next. */
const ENDINGS = {
  async 'closing the tab'(page, browser, url) {
    await page.close();
    const next = await browser.newPage();
    await next.goto(url);
    return next;
  },
  async reloading(page) {
    await page.reload();
    return page;
  },
  async 'going to another site'(page, _, url) {
    await page.goto(url.replace('127.0.0.1', 'localhost'));
    await page.goto(url);
    return page;
  },
};

async function trickle(count, gapMs) {
  for (let n = 0; n < count; n++) {
    await new Promise((resolve) => setTimeout(resolve, gapMs));
    logspool.getLogger('shop').info('item added', { n });
  }
}

async function play(open, browser, ending) {
  let page = await open();
  const { site } = page;
  site.answer = async (response, request) => {
    request.keep();
    await sleep(ANSWER_DELAY_MS);
    response.writeHead(204).end();
  };
  for (let visit = 0; visit < VISITS; visit++) {
    await configurePage(page, FILE);
    await page.evaluate(trickle, RECORDS_PER_VISIT, RECORD_GAP_MS);
    page = await ENDINGS[ending](page, browser, site.url);
  }
  // A last visit sends whatever it takes to be unsent.
  await configurePage(page, FILE);
  await flush(page, { ship: true });
  await page.close();
  const records = site.unique().length;
  checkArrived(ending, records, VISITS * RECORDS_PER_VISIT);
  const repeats = site.received.length - records;
  return [
    ending,
    records,
    site.requests.length,
    repeats,
    `${((100 * repeats) / records).toFixed(1)}%`,
  ];
}

export async function run(launch = launchChromium) {
  const rows = [['Each visit ends by', 'records', 'requests', 'repeats', 'share']];
  await withBrowser(async (open, browser) => {
    for (const ending of Object.keys(ENDINGS)) rows.push(await play(open, browser, ending));
  }, launch);
  printTable(`${VISITS} visits of three seconds, ten records a second`, rows);
}

if (isMain(import.meta.url))
  await run(process.argv.includes('--firefox') ? launchFirefox : undefined);
