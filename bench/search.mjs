// Searches of a collector's folder beside grep, at two sizes, and intake while searching.
// It needs Linux and 5 GB of disk. BENCH_DIR keeps the large folder for the next run, and
// BENCH_BASELINE names another release's cli.js, whose intake is measured too.
import { execFile } from 'node:child_process';
import { existsSync, mkdtempSync, readFileSync, rmSync, statSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { promisify } from 'node:util';
import { isMain, printTable } from './rig.mjs';
import { measureIntake } from './search-intake.mjs';
import { timed, timeQuestion, withCollector } from './searched-collector.mjs';
import { filesOf, RARE_TEXT, shopQuestions, writeShopFolder } from './shop-records.mjs';

const RECORDS = 2_000_000;
const TIMES = Number(process.env.BENCH_TIMES ?? 10);

const peakMegabytes = (pid) =>
  Number(/VmHWM:\s*(\d+)/.exec(readFileSync(`/proc/${pid}/status`, 'utf8'))[1]) / 1024;

/** Starts a collector and waits for its first list of errors, for which it needs every file. */
function afterFirstAnswer(dir, use) {
  const start = performance.now();
  return withCollector(['--dir', dir], async (collector) => {
    await collector.search('errors');
    return use(collector, (performance.now() - start) / 1000);
  });
}

/** Writes the folder and has it indexed, unless an earlier run has. */
async function prepare(dir, total) {
  if (!existsSync(dir)) writeShopFolder(dir, total);
  if (existsSync(join(dir, '.logspool/search'))) return;
  await afterFirstAnswer(dir, ({ pid }, seconds) => {
    const cost = `${seconds.toFixed(1)} s and ${peakMegabytes(pid).toFixed()} MB`;
    console.log(`The first start on ${total.toLocaleString('en-US')} records took ${cost}.`);
  });
}

async function measureSearches(dir, total) {
  await prepare(dir, total);
  const files = filesOf(dir);
  const grep = await timed(() => promisify(execFile)('grep', ['-cF', RARE_TEXT, ...files]));
  return afterFirstAnswer(dir, async (collector, restartSeconds) => {
    const times = new Map([['grep -cF', grep]]);
    for (const question of shopQuestions(total)) {
      times.set(question.name, await timeQuestion(collector, question));
    }
    const megabytes = files.reduce((sum, path) => sum + statSync(path).size, 0) / 1e6;
    return { total, times, grep, megabytes, restartSeconds, peak: peakMegabytes(collector.pid) };
  });
}

function printSearches(small, large) {
  printTable('Searches, median ms', [
    ['', small.total, '× grep', large.total, '× grep', 'growth'],
    ...Array.from(small.times, ([name, ms]) => {
      const largeMs = large.times.get(name);
      return [name, ms, ms / small.grep, largeMs, largeMs / large.grep, largeMs / ms];
    }),
  ]);
  printTable('The folder and the process', [
    ['records', 'files, MB', 'restart to first answer, s', 'peak RSS, MB'],
    ...[small, large].map((it) => [it.total, it.megabytes, it.restartSeconds, it.peak]),
  ]);
}

export async function run() {
  const scratch = mkdtempSync(join(tmpdir(), 'logspool-bench-'));
  const smallDir = join(scratch, 'small');
  const largeDir = join(process.env.BENCH_DIR ?? scratch, `${RECORDS * TIMES}`);
  try {
    const small = await measureSearches(smallDir, RECORDS);
    printSearches(small, await measureSearches(largeDir, RECORDS * TIMES));
    await measureIntake(smallDir, RECORDS);
  } finally {
    rmSync(scratch, { recursive: true });
  }
}

if (isMain(import.meta.url)) await run();
