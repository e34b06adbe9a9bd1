// Ends pages in ordinary ways under `captureCrashes`, and counts those that are taken for crashes.
// Flags: --endings N, --only engine,engine
import { parseArgs } from 'node:util';
import { launchChromium } from '../test/support/chromium.mjs';
import { launchFirefox } from '../test/support/firefox.mjs';
import { endPages } from '../test/support/health.mjs';
import { startSite } from '../test/support/site.mjs';
import { launchWebKit } from '../test/support/webkit.mjs';
import { isMain, printTable } from './rig.mjs';

const ENGINES = {
  Chromium: launchChromium,
  Firefox: launchFirefox,
  WebKit: () => launchWebKit({ pagesIn: 'window' }),
};

async function measure(name, endings) {
  const [browser, site] = [await ENGINES[name](), await startSite()];
  try {
    const { records, control, cached } = await endPages(browser, site, endings);
    for (const { data } of records) console.log(`${name}: ${data.type} at ${data.route}`);
    const count = (type) => records.filter(({ data }) => data.type === type).length;
    return [name, endings, count('crash'), count('vanished'), cached, control.data.type];
  } finally {
    await browser.close();
    site.close();
  }
}

export async function run(args = []) {
  const { values } = parseArgs({
    args,
    options: {
      endings: { type: 'string', default: '100' },
      only: { type: 'string', default: '' },
    },
  });
  const wanted = new RegExp(values.only.replaceAll(',', '|'), 'i');
  const rows = [];
  for (const name of Object.keys(ENGINES).filter((name) => wanted.test(name))) {
    rows.push(await measure(name, Number(values.endings)));
  }
  printTable('Ordinary endings', [
    ['', 'endings', 'crash', 'vanished', 'back from the cache', 'a page with no clean exit'],
    ...rows,
  ]);
}

if (isMain(import.meta.url)) await run(process.argv.slice(2));
