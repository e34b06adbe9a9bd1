// How often all of a page's last records outlive it, in each engine.
import { setTimeout as sleep } from 'node:timers/promises';
import { launchChromium } from '../test/support/chromium.mjs';
import { launchFirefox } from '../test/support/firefox.mjs';
import { burst, configurePage, storedMessages } from '../test/support/logging.mjs';
import { launchWebKit } from '../test/support/webkit.mjs';
import { isMain, printTable, withBrowser } from './rig.mjs';

const TRIES = Number(process.env.TRIES ?? 15);
const GRACE_MS = 500;

const burstNow = (page) => burst(page, 1000).then(() => 1000);
const onPagehide = (page) =>
  page.evaluate(
    () => (addEventListener('pagehide', () => logspool.getLogger().info('x'.repeat(20_000))), 1),
  );

const SCENES = [
  ['1,000 records, then close', burstNow, 'close'],
  ['1,000 records, then reload', burstNow, 'reload'],
  ['20 kB in pagehide, close', onPagehide, 'close'],
  ['20 kB in pagehide, reload', onPagehide, 'reload'],
];

async function play(open, browser, log, ending) {
  let [sent, stored] = [0, 0];
  for (let attempt = 0; attempt < TRIES; attempt++) {
    const page = await open();
    await configurePage(page, { ship: { url: '/logs' } });
    const count = await log(page);
    await page[ending]();
    await sleep(GRACE_MS);
    if (page.site.unique().length === count) sent++;
    const next = ending === 'reload' ? page : await browser.newPage();
    if (next !== page) await next.goto(page.site.url);
    if ((await storedMessages(next)).length === count) stored++;
    await next.close();
  }
  return `${stored} / ${sent}`;
}

export async function run() {
  const rows = [[''], ...SCENES.map(([name]) => [name])];
  for (const [name, launch] of Object.entries({
    Chromium: launchChromium,
    Firefox: launchFirefox,
    WebKit: launchWebKit,
  })) {
    rows[0].push(name);
    console.log(`${name}…`);
    await withBrowser(async (open, browser) => {
      for (const [index, [, log, ending]] of SCENES.entries())
        rows[index + 1].push(await play(open, browser, log, ending));
    }, launch);
  }
  printTable(
    `Of ${TRIES} tries: all stored for the next visit / all on the server without one`,
    rows,
  );
}

if (isMain(import.meta.url)) await run();
