// What a call costs and how fast records are committed, beside the peers and in turns with them.
import { fileURLToPath } from 'node:url';
import { build } from 'esbuild';
import {
  checkArrived,
  isMain,
  mainThreadClock,
  median,
  printTable,
  storedCount,
  withBrowser,
} from './rig.mjs';

const WARM_UP_ROUNDS = 2;
const ROUNDS = 9;

/** Runs the contenders in turns, and gives each one's median. `counts` has the calls of a round. */
async function race(counts, measure) {
  const results = Object.fromEntries(Object.keys(counts).map((name) => [name, []]));
  for (let round = -WARM_UP_ROUNDS; round < ROUNDS; round++) {
    for (const [name, count] of Object.entries(counts)) {
      const result = await measure(name, count);
      if (round >= 0) results[name].push(result);
    }
  }
  return Object.fromEntries(
    Object.entries(results).map(([name, values]) => [name, median(values)]),
  );
}

const total = (...counts) => counts.reduce((sum, count) => sum + count) * (WARM_UP_ROUNDS + ROUNDS);

export async function run() {
  const entryPoints = [fileURLToPath(new URL('contenders.js', import.meta.url))];
  const { outputFiles } = await build({ entryPoints, bundle: true, format: 'esm', write: false });
  await withBrowser(async (open) => {
    const page = await open({ '/contenders.js': outputFiles[0].text });
    await page.evaluate(async () => void (window.contenders = await import('/contenders.js')));
    const clock = await mainThreadClock(page);
    const play = (kind, name, count) =>
      page.evaluate((kind, name, count) => window.contenders[kind][name](count), kind, name, count);
    const cost = (kind, unitsPerMs) => async (name, count) =>
      ((await clock(() => play(kind, name, count))) * unitsPerMs) / count;

    const enabled = await race(
      {
        logspool: 50_000,
        pino: 50_000,
        'pino, ISO time': 50_000,
        LogTape: 10_000,
        log4javascript: 10_000,
      },
      cost('enabled', 1e3),
    );
    printTable('Enabled call: main-thread CPU, ours up to the commit', [
      ['', 'µs', '× pino'],
      ...Object.entries(enabled).map(([name, value]) => [name, value, value / enabled.pino]),
    ]);

    const disabled = await race(
      { logspool: 2e7, pino: 2e7, loglevel: 2e7, LogTape: 2e5 },
      cost('disabled', 1e6),
    );
    printTable('Disabled call', [['', 'ns'], ...Object.entries(disabled)]);
    const heapBytes = async () => (await page.metrics()).JSHeapUsedSize;
    const before = await heapBytes();
    await play('disabled', 'logspool', 1e7);
    console.log(`heap growth over 10,000,000 of ours: ${(await heapBytes()) - before} bytes`);

    const counts = {
      logspool: 100_000,
      'idb, a row a record': 2000,
      'idb, 500 lines a row': 100_000,
    };
    const rates = await race(
      counts,
      async (name, count) => (count / (await play('committed', name, count))) * 1000,
    );
    printTable('Committed records', [
      ['', 'a second', 'ours ÷ this'],
      ...Object.entries(rates).map(([name, rate]) => [name, rate, rates.logspool / rate]),
    ]);

    checkArrived('logspool', await storedCount(page), total(50_000, 100_000));
    checkArrived(
      'peers',
      await page.evaluate(() => window.contenders.linesWritten()),
      total(50_000, 50_000, 10_000, 10_000),
    );
    checkArrived(
      'idb',
      await page.evaluate(() => window.contenders.linesInDatabase()),
      total(2000, 100_000),
    );
  });
}

if (isMain(import.meta.url)) await run();
