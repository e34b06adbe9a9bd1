// Times logspool/store in Chromium as the store grows.
import { isMain, printTable, withBrowser } from './rig.mjs';

const MEGABYTE = 1024 * 1024;
const SESSION_RECORDS = 5000;
const ROUNDS = 5;

/** In the page: logs sessions of the same size until the store holds that much. */
async function fill(bytes, sessionRecords) {
  const log = logspool.getLogger('shop.cart');
  while (logspool.status().storedBytes < bytes) {
    logspool.session.renew();
    for (let n = 1; n <= sessionRecords; n++) {
      log.info(`item ${n} added`, { sku: `A-${(n * 7919) % 10007}`, quantity: n % 7 });
      if (n % 500 === 0) await logspool.flush();
    }
  }
}

/** In the page: for each job the median time, and the median of the longest gap between tasks. */
async function measure(rounds) {
  const sessions = await store.listSessions();
  const count = async (query) => {
    let records = 0;
    for await (const record of store.readRecords(query)) records += !!record;
    return records;
  };
  const jobs = {
    'list sessions': () => store.listSessions(),
    'search all for text': () => count({ text: 'item 4321 ' }),
    'read all': () => count(),
  };
  const median = (values) => Math.round(values.sort((a, b) => a - b)[values.length >> 1]);
  const results = { records: sessions.reduce((sum, session) => sum + session.count, 0) };
  for (const [name, job] of Object.entries(jobs)) {
    const [times, stalls] = [[], []];
    for (let round = 0; round < rounds; round++) {
      const start = performance.now();
      let [tick, stall] = [start, 0];
      const note = () => (stall = Math.max(stall, -tick + (tick = performance.now())));
      const timer = setInterval(note, 0);
      await job();
      clearInterval(timer);
      stalls.push(note());
      times.push(tick - start);
    }
    results[name] = `${median(times)} (${median(stalls)})`;
  }
  return results;
}

export async function run() {
  await withBrowser(async (open) => {
    const page = await open();
    await page.evaluate(() => {
      const appenders = [logspool.rollingFile({ maxFileSize: '5MB', maxBackups: 20 })];
      logspool.configure({ root: { appenders }, storage: { maxSize: '100MB' } });
    });
    const columns = [];
    for (const megabytes of [5, 50]) {
      await page.evaluate(fill, megabytes * MEGABYTE, SESSION_RECORDS);
      columns.push(await page.evaluate(measure, ROUNDS));
    }
    printTable('Reading the store: ms, and the longest stall of the page', [
      ['', '5 MB', '50 MB'],
      ...Object.keys(columns[0]).map((name) => [name, ...columns.map((column) => column[name])]),
    ]);
  });
}

if (isMain(import.meta.url)) await run();
