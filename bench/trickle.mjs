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

/** In the page. Learns of commits from the worker's answers, since `flush` would change the batching. */
function prepare() {
  const times = [];
  window.delays = [];
  window.longTasks = 0;
  new PerformanceObserver((list) => (window.longTasks += list.getEntries().length)).observe({
    type: 'longtask',
  });
  const tasks = new MessageChannel();
  const noteCommits = () => {
    while (window.delays.length < times.length - logspool.status().waiting)
      window.delays.push(performance.now() - times[window.delays.length]);
  };
  window.Worker = class extends Worker {
    constructor(...args) {
      super(...args);
      // After the library's own listeners, and the promises that they settle.
      setTimeout(() => this.addEventListener('message', noteCommits));
    }
  };
  logspool.configure({
    root: { level: 'info', appenders: [logspool.rollingFile({ maxBackups: 50 })] },
  });
  const log = logspool.getLogger('shop.cart');

  window.play = (level, rate, count) =>
    new Promise((resolve) => {
      const start = performance.now();
      let due = 0;
      tasks.port1.onmessage = ({ data: id }) => {
        if (level === 'info') times.push(performance.now());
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
      const clock = await mainThreadClock(page);
      const play = (level) =>
        clock(() => page.evaluate((...args) => window.play(...args), level, rate, count));
      // The same tasks with the level off are what the pacing itself costs.
      const idleMs = await play('debug');
      const commitsBefore = await commitsSoFar(page);
      const busyMs = await play('info');
      const commits = (await commitsSoFar(page)) - commitsBefore;
      const [delays, longTasks] = await page.evaluate(() => [window.delays, window.longTasks]);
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
