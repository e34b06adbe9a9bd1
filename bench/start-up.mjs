// What a cold load of a Vite build costs the main thread, less an empty app's.
// Flags: --loads N, --only name,name, --parts normal,slow,hang
import { setTimeout as sleep } from 'node:timers/promises';
import { parseArgs } from 'node:util';
import { launchChromium } from '../test/support/chromium.mjs';
import { buildApp } from './build-app.mjs';
import { hostApp } from './host-app.mjs';
import { isMain, median, printTable } from './rig.mjs';

const WATCHED_MS = 7000;
const SLOWDOWN = 4;
/** The loads mostly wait, so they overlap. They begin apart, so that they don't compete. */
const STAGGER_MS = 600;

/** Each sets its SDK up, logs one record, and then calls `appStarted`. */
const APPS = {
  empty: 'empty.js',
  "Datadog's logs": 'datadog.js',
  'Sentry, with logs': 'sentry.js',
  "the README's set-up": 'logspool.js',
  'with captureErrors': 'logspool-errors.js',
  'with captureAll': 'logspool-all.js',
};

/**
 * `console.timeStamp` has Chromium report its clocks. It takes a stack trace, for which the app's
 * script would be parsed again, so it is called when that has ended.
 */
const PRELUDE = `
  const stamp = console.timeStamp;
  window.appStarted = () => queueMicrotask(() => stamp('started'));
  stamp('parsed');`;

/** Slowing the CPU keeps even an idle thread spinning, so there only the time within tasks counts. */
function msOf(metrics, isSlow) {
  const clock = isSlow ? 'TaskDuration' : 'ThreadTime';
  return metrics.find(({ name }) => name === clock).value * 1000;
}

/**
 * Serves the app to a tab in a profile of its own, and gives what `watch(devTools, site)` finds.
 * The tab is no page of Puppeteer's, which would make its console and its requests cost more.
 */
export async function visit(browser, app, prelude, watch) {
  const [profile, site] = await Promise.all([
    browser.createBrowserContext(),
    hostApp(app, prelude),
  ]);
  const url = `about:blank#${profile.id}`;
  const root = await browser.target().createCDPSession();
  try {
    await root.send('Target.createTarget', { url, browserContextId: profile.id });
    const tab = await browser.waitForTarget(
      (target) => target.url() === url && target.type() === 'page',
    );
    return await watch(await tab.createCDPSession(), site);
  } finally {
    await profile.close();
    site.close();
  }
}

function timeLoad(browser, { name, app }, isSlow) {
  return visit(browser, app, PRELUDE, async (devTools, site) => {
    const stamps = {};
    devTools.on('Performance.metrics', ({ title, metrics }) => {
      stamps[title] = msOf(metrics, isSlow);
    });
    await devTools.send('Performance.enable', { timeDomain: 'threadTicks' });
    if (isSlow) await devTools.send('Emulation.setCPUThrottlingRate', { rate: SLOWDOWN });
    await devTools.send('Page.navigate', { url: site.url });
    await sleep(WATCHED_MS);
    const end = msOf((await devTools.send('Performance.getMetrics')).metrics, isSlow);
    if (/README|capture/.test(name) && !site.shipped.includes('item added')) {
      throw new Error(`${name}: the record did not arrive`);
    }
    return {
      blocked: stamps.started - stamps.parsed,
      total: end - stamps.parsed,
      laterBytes: site.fetchedBytes() - app.bytes,
    };
  });
}

async function timeAll(browser, contenders, loads, isSlow) {
  const results = contenders.map(() => []);
  for (let round = 0; round < loads; round++) {
    const running = [];
    for (const [at, contender] of contenders.entries()) {
      const timed = timeLoad(browser, contender, isSlow).then((one) => results[at].push(one));
      running.push(timed);
      // A slowed page takes up a processor.
      await (isSlow ? timed : sleep(STAGGER_MS));
    }
    await Promise.all(running);
  }
  const [empty, ...others] = contenders.map(({ name, app }, at) => {
    const of = (key) => median(results[at].map((one) => one[key]));
    return { name, bytes: app.bytes, later: of('laterBytes'), times: [of('blocked'), of('total')] };
  });
  const costs = ({ times }) => times.map((ms, at) => ms - empty.times[at]);
  const sentry = costs(others.find(({ name }) => name.includes('Sentry')));
  printTable(`A cold load${isSlow ? ', with the CPU slowed four times' : ''}`, [
    [
      '',
      'blocking kB',
      'later kB',
      "ms to the app's next line",
      '× Sentry',
      'ms in 7 s',
      '× Sentry',
    ],
    ...others.map((other) => [
      other.name,
      other.bytes / 1000,
      other.later / 1000,
      ...costs(other).flatMap((ms, at) => [ms, ms / sentry[at]]),
    ]),
  ]);
}

/** In the page: tells the site how long after the start the worker is given its first record. */
function watchHandOver() {
  let startedAt;
  window.appStarted = () => (startedAt = performance.now());
  const { postMessage } = Worker.prototype;
  Worker.prototype.postMessage = function (message) {
    const ms = performance.now() - startedAt;
    if (JSON.stringify(message).includes('item added')) void fetch(`/handed-over?${ms}`);
    postMessage.call(this, message);
  };
}

/** A hang that begins before the worker has the first records holds them back. */
async function timeHangWindow(browser, app, loads) {
  const rows = [['A round trip takes', 'ms until the worker has the first record']];
  for (const latency of [0, 100]) {
    const times = [];
    async function watch(devTools, site) {
      const told = new Promise((resolve) => (site.routes['/handed-over'] = resolve));
      site.latencyMs = latency;
      await devTools.send('Page.navigate', { url: site.url });
      times.push(Number((await told).url.split('?')[1]));
    }
    while (times.length < loads) await visit(browser, app, `(${watchHandOver})()`, watch);
    rows.push([`${latency} ms`, median(times)]);
  }
  printTable('The window in which a hang holds records back', rows);
}

export async function run(args = []) {
  const { values } = parseArgs({
    args,
    options: {
      loads: { type: 'string', default: '5' },
      only: { type: 'string', default: '' },
      parts: { type: 'string', default: 'normal,slow,hang' },
    },
  });
  const loads = Number(values.loads);
  const wanted = new RegExp(`empty|Sentry|README|${values.only.replaceAll(',', '|')}`, 'i');
  const contenders = [];
  for (const [name, file] of Object.entries(APPS)) {
    if (wanted.test(name)) contenders.push({ name, app: await buildApp(`bench/start-up/${file}`) });
  }
  // No name resolves, so an SDK can reach nothing but our server.
  const browser = await launchChromium({
    args: ['--host-resolver-rules=MAP * ~NOTFOUND, EXCLUDE 127.0.0.1'],
  });
  try {
    if (values.parts.includes('normal')) await timeAll(browser, contenders, loads, false);
    if (values.parts.includes('slow')) await timeAll(browser, contenders, loads, true);
    const { app } = contenders.find(({ name }) => name.includes('README'));
    if (values.parts.includes('hang')) await timeHangWindow(browser, app, loads);
  } finally {
    await browser.close();
  }
}

if (isMain(import.meta.url)) await run(process.argv.slice(2));
