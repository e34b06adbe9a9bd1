// Pages under `captureHangs` and `captureCrashes`, and the ordinary ways in which a page ends.
import { setTimeout as sleep } from 'node:timers/promises';
import { testPage } from './site.mjs';

const POLL_MS = 50;
const PATIENCE_MS = 30_000;

/** A page that stores and ships. `before` runs first, and `captures` once it is configured. */
export const healthPage = (captures = 'captureCrashes()', before = '') =>
  testPage(`
    import { captureCrashes, captureHangs } from 'logspool/capture';
    addEventListener('pageshow', ({ persisted }) => (window.wasCached = persisted));
    ${before};
    logspool.configure({
      app: { name: 'shop', version: new URLSearchParams(location.search).get('version') ?? '1' },
      root: { appenders: [logspool.rollingFile({ ship: { url: '/logs', interval: 100 } })] },
    });
    window.captureHangs = captureHangs;
    window.undo = ${captures};
    logspool.getLogger().info('loaded');`);

/** Polls until `check` gives something, through the errors of a page that is navigating. */
export async function until(what, check) {
  for (const deadline = Date.now() + PATIENCE_MS; Date.now() < deadline; await sleep(POLL_MS)) {
    const result = await check().catch(() => false);
    if (result) return result;
  }
  throw new Error(`Gave up waiting for ${what}`);
}

/** The marks that pages keep while they live. The page must have `captureCrashes`. */
export const marksOf = (page) =>
  page.evaluate(async () => {
    const result = (request) =>
      new Promise((resolve) => (request.onsuccess = () => resolve(request.result)));
    const database = await result(indexedDB.open('logspool#pages'));
    const marks = await result(database.transaction('marks').objectStore('marks').getAll());
    database.close();
    return marks;
  });

/** Resolves once the page's worker runs and a mark with its route is stored. */
export async function whenMarked(page) {
  const route = await page.evaluate(async () => {
    // After another page has ended, WebKit's database may not answer for a while. Marks have their own.
    await logspool.flush().catch(() => {});
    return location.pathname + location.search;
  });
  await until('a mark', async () => (await marksOf(page)).some((mark) => mark.route === route));
}

export const healthRecords = async (page) => {
  const records = await page.evaluate(() => Array.fromAsync(store.readRecords()));
  return records.filter(({ logger }) => logger === 'capture.health');
};

const isAt = (page, url) =>
  until(url, () => page.evaluate((url) => location.href === url && !!window.undo, url));

/** Each ends the page at `url` in its own way. The tab is closed afterwards. */
const ENDINGS = {
  close: (page) => page.close(),
  reload: (page) => page.reload(),
  navigation: (page, url) => page.goto(`${url}-next`),
  'navigation to another site': (page, url) => page.goto(url.replace('127.0.0.1', 'localhost')),
  async 'back and forward'(page, url) {
    await page.goto(`${url}-next`);
    await page.evaluate(() => void setTimeout(() => history.back()));
    await isAt(page, url);
    return page.evaluate(() => window.wasCached);
  },
  async 'close while logging'(page) {
    await page.evaluate(() => void setInterval(() => logspool.getLogger().info('busy'), 5));
    await page.close();
  },
  async 'a frame removed'(page) {
    await page.evaluate(async () => {
      const frame = Object.assign(document.createElement('iframe'), { src: '/app?frame' });
      await new Promise((resolve) => (document.body.appendChild(frame).onload = resolve));
      await frame.contentWindow.logspool.flush();
      frame.remove();
    });
  },
};

export const ENDING_NAMES = Object.keys(ENDINGS);

/**
 * Ends `count` pages in ordinary ways while another tab watches, and then one whose clean exit is
 * swallowed. Gives the records of the ordinary ones, the record of the last, and how many pages came
 * back from the back/forward cache.
 */
export async function endPages(browser, site, count) {
  const captures = '[captureCrashes(), captureHangs()]';
  const swallow = `addEventListener('pagehide', (event) => event.stopImmediatePropagation(), true);
    addEventListener('beforeunload', (event) => event.stopImmediatePropagation(), true)`;
  site.routes['/app'] = healthPage(captures);
  site.routes['/mute'] = healthPage(captures, swallow);
  async function open(path) {
    const page = await browser.newPage();
    await page.goto(site.url + path);
    await whenMarked(page);
    return page;
  }

  const watcher = await open('/app?watcher');
  let cached = 0;
  for (let index = 0; index < count; index++) {
    const name = ENDING_NAMES[index % ENDING_NAMES.length];
    const path = `/app?${index}-${name.replaceAll(' ', '-')}`;
    const page = await open(path);
    if ((await ENDINGS[name](page, site.url + path)) === true) cached++;
    if (!page.isClosed()) await page.close();
  }

  await (await open('/mute')).close();
  const isControl = ({ data }) => data.route === '/mute' && data.type !== 'hang';
  await until('the page with no clean exit', async () =>
    (await healthRecords(watcher)).some(isControl),
  );
  const records = await healthRecords(watcher);
  await watcher.close();
  return {
    records: records.filter((one) => !isControl(one)),
    control: records.find(isControl),
    cached,
  };
}
