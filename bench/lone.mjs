// The ordinary visit: one record in a task, ten a second, with shipping on.
// Flags: --slow (the CPU slowed four times), --records N, --rounds N, --only name,name
import { buffer } from 'node:stream/consumers';
import { parseArgs } from 'node:util';
import { gunzipSync } from 'node:zlib';
import { buildApp } from './build-app.mjs';
import { checkArrived, isMain, mainThreadClock, median, printTable, withBrowser } from './rig.mjs';

const GAP_MS = 100;
const WARM_UP_RECORDS = 10;
const SLOWDOWN = 4;
const ARRIVAL_TIMEOUT_MS = 40_000;

/** Each app sets `logOne`. One that ships nothing counts its records in `arrived`. */
const APPS = {
  'no logging': 'lone/nothing.js',
  'pino, formatting only': 'lone/pino.js',
  'a bare postMessage': 'lone/bare-message.js',
  'the same, with an answer': 'lone/answered-message.js',
  logspool: 'peers/logspool.js',
  Sentry: 'peers/sentry.js',
  Datadog: 'peers/datadog.js',
  Faro: 'peers/faro.js',
};

/** In the page: logs each record in a task of its own. */
function play(first, count, gapMs) {
  return new Promise((resolve) => {
    let id = first;
    const timer = setInterval(() => {
      globalThis.logOne(`item-${id} added`, { id, sku: 'A-17' });
      if (++id < first + count) return;
      clearInterval(timer);
      resolve();
    }, gapMs);
  });
}

/** Opens the app, with a server that notes which records it has been sent. */
export async function openApp(open, { files, entry }) {
  const shipped = new Set();
  async function intake(request, response) {
    const body = await buffer(request);
    const text = String(request.headers['content-encoding'] === 'gzip' ? gunzipSync(body) : body);
    for (const [message] of text.matchAll(/item-\d+ added/g)) shipped.add(message);
    response.writeHead(200, { 'content-type': 'application/json' }).end('{}');
  }
  const html = `<!doctype html><link rel="icon" href="data:,"><script type="module" src="${entry}"></script>`;
  const page = await open({ ...files, '/': html, '/intake': intake });
  const arrived = async () => shipped.size || page.evaluate(() => globalThis.arrived?.() ?? 0);
  return { page, arrived };
}

async function waitForArrival(name, arrived, expected) {
  const deadline = Date.now() + ARRIVAL_TIMEOUT_MS;
  while ((await arrived()) < expected && Date.now() < deadline) {
    await new Promise((resolve) => setTimeout(resolve, GAP_MS));
  }
  checkArrived(name, await arrived(), expected);
}

/** Slowing the CPU keeps even an idle thread spinning, so there only the time within tasks counts. */
async function taskClock(page) {
  const now = async () => (await page.metrics()).TaskDuration * 1000;
  return async (action) => {
    const before = await now();
    await action();
    return (await now()) - before;
  };
}

/** The main thread's CPU for each record's task, and for all that follows from it, in µs. */
async function measure(open, name, app, { records, slow }) {
  const { page, arrived } = await openApp(open, app);
  const clock = await (slow ? taskClock(page) : mainThreadClock(page));
  await page.evaluate(play, 0, WARM_UP_RECORDS, GAP_MS);
  if (slow) await page.emulateCPUThrottling(SLOWDOWN);
  const ms = await clock(() => page.evaluate(play, WARM_UP_RECORDS, records, GAP_MS));
  // Datadog keeps its last records for half a minute, unless the page is hidden.
  const cover = await page.browser().newPage();
  await waitForArrival(name, arrived, WARM_UP_RECORDS + records);
  await Promise.all([page.close(), cover.close()]);
  return (ms * 1000) / records;
}

export async function run(args = []) {
  const { values } = parseArgs({
    args,
    options: {
      slow: { type: 'boolean' },
      records: { type: 'string', default: '100' },
      rounds: { type: 'string', default: '1' },
      only: { type: 'string', default: '' },
    },
  });
  const settings = { records: Number(values.records), slow: values.slow };
  const wanted = new RegExp(`no logging|bare|${values.only.replaceAll(',', '|')}`, 'i');
  const contenders = [];
  for (const [name, path] of Object.entries(APPS)) {
    if (!wanted.test(name)) continue;
    contenders.push({ name, app: await buildApp(`bench/${path}`), costs: [] });
  }
  await withBrowser(async (open) => {
    for (let round = 0; round < Number(values.rounds); round++) {
      for (const { name, app, costs } of contenders) {
        costs.push(await measure(open, name, app, settings));
      }
    }
  });

  const [nothing, ...others] = contenders;
  const costOf = ({ costs }) => median(costs) - median(nothing.costs);
  const bare = costOf(others.find(({ name }) => name.includes('bare')));
  printTable(
    `A lone record: ${values.slow ? 'time in tasks, slowed four times' : 'main-thread CPU'}`,
    [
      ['', 'µs a record', '× a bare message'],
      ...others.map((other) => [other.name, costOf(other), costOf(other) / bare]),
    ],
  );
}

if (isMain(import.meta.url)) await run(process.argv.slice(2));
