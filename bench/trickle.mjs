// The ordinary case: a record a task, at a steady rate.
import {
  checkArrived,
  isMain,
  mainThreadClock,
  percentile,
  printTable,
  storedCount,
  withBrowser,
} from './rig.mjs';

const SECONDS = 5;

/** In the page. */
function prepare() {
  window.callTimes = [];
  window.longTasks = 0;
  new PerformanceObserver((list) => (window.longTasks += list.getEntries().length)).observe({
    type: 'longtask',
  });
  const tasks = new MessageChannel();
  logspool.configure({
    root: { level: 'info', appenders: [logspool.rollingFile({ maxFileSize: '40MB' })] },
  });
  const log = logspool.getLogger('shop.cart');

  window.play = (level, rate, count) =>
    new Promise((resolve) => {
      const start = performance.now();
      let due = 0;
      tasks.port1.onmessage = ({ data: id }) => {
        if (level === 'info') window.callTimes.push(performance.timeOrigin + performance.now());
        log[level]('item added', { id, sku: 'A-17' });
        if (id === count - 1) logspool.flush().then(resolve);
      };
      const timer = setInterval(() => {
        while (due < Math.min(count, ((performance.now() - start) * rate) / 1000))
          tasks.port2.postMessage(due++);
        if (due === count) clearInterval(timer);
      }, 1000 / rate);
    });
  return logspool.flush();
}

/** In the worker, since the page hears of commits only now and then. Notes each record's time. */
function watchCommits() {
  globalThis.commitTimes = [];
  const { put } = IDBObjectStore.prototype;
  IDBObjectStore.prototype.put = function (value, key) {
    if (this.name === 'rows') {
      const [, end] = key;
      this.transaction.addEventListener('complete', () => {
        const time = performance.timeOrigin + performance.now();
        while (globalThis.commitTimes.length < end) globalThis.commitTimes.push(time);
      });
    }
    return put.call(this, value, key);
  };
}

const commitsSoFar = (page) =>
  page.evaluate(async () => {
    const result = (request) =>
      new Promise((resolve) => (request.onsuccess = () => resolve(request.result)));
    const database = await result(indexedDB.open('logspool'));
    return (await result(database.transaction('catalog').objectStore('catalog').get(0))).revision;
  });

export async function run() {
  const rows = [
    ['records/s', 'µs a record', 'commits/s', 'delay p50 ms', 'p99 ms', 'tasks over 50 ms'],
  ];
  await withBrowser(async (open) => {
    for (const rate of [10, 100, 1000, 10_000]) {
      const page = await open();
      const count = rate * SECONDS;
      await page.evaluate(prepare);
      const [worker] = page.workers();
      await worker.evaluate(watchCommits);
      const clock = await mainThreadClock(page);
      const play = (level) =>
        clock(() => page.evaluate((...args) => window.play(...args), level, rate, count));
      // The same tasks with the level off are what the pacing itself costs.
      const idleMs = await play('debug');
      const commitsBefore = await commitsSoFar(page);
      const busyMs = await play('info');
      const commits = (await commitsSoFar(page)) - commitsBefore;
      const [callTimes, longTasks] = await page.evaluate(() => [
        window.callTimes,
        window.longTasks,
      ]);
      const commitTimes = await worker.evaluate(() => globalThis.commitTimes);
      checkArrived(`${rate}/s, as seen in the worker`, commitTimes.length, count);
      const delays = commitTimes.map((time, index) => time - callTimes[index]);
      checkArrived(`${rate}/s`, await storedCount(page), count);
      rows.push([
        String(rate),
        ((busyMs - idleMs) * 1000) / count,
        commits / SECONDS,
        percentile(delays, 0.5),
        percentile(delays, 0.99),
        longTasks,
      ]);
      await page.close();
    }
  });
  printTable('A record a task: main-thread CPU, and the delay from call to commit', rows);
}

if (isMain(import.meta.url)) await run();
