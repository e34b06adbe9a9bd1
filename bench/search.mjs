// Searches of a collector's folder beside grep, at two sizes, and intake while searching.
// It needs Linux and 7 GB of disk. BENCH_DIR keeps the large folder for the day's next run, and
// BENCH_BASELINE names another release's cli.js, whose intake is measured too.
import { execFile } from 'node:child_process';
import {
  existsSync,
  mkdirSync,
  mkdtempSync,
  readFileSync,
  rmSync,
  statSync,
  writeFileSync,
} from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { promisify } from 'node:util';
import { isMain, printTable } from './rig.mjs';
import { measureIntake } from './search-intake.mjs';
import { timed, timeQuestion, withCollector } from './searched-collector.mjs';
import { filesOf, RARE_TEXT, shopQuestions, writeShopFolder } from './shop-records.mjs';

const RECORDS = Number(process.env.BENCH_RECORDS ?? 2_000_000);
const DISTINCT_ERRORS = 650_000;
const SYLLABLES = 'ba ko di mu ne ra si to vu li'.split(' ');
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

export async function measureSearches(dir, total) {
  await prepare(dir, total);
  const files = filesOf(dir);
  const grep = await timed(() => promisify(execFile)('grep', ['-cF', RARE_TEXT, ...files]));
  return afterFirstAnswer(dir, async (collector, restartSeconds) => {
    const times = new Map([['grep -cF', grep]]);
    for (const question of shopQuestions(total, await collector.firstKind())) {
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

/** Every record is an error of a kind of its own. */
export async function measureManyKinds(dir) {
  const wordOf = (number) => [...`${number}`].map((digit) => SYLLABLES[digit]).join('');
  const time = new Date().toISOString();
  mkdirSync(dir);
  const lines = Array.from({ length: DISTINCT_ERRORS }, (_, n) => {
    const fields = {
      level: 'ERROR',
      logger: 'shop',
      message: `no ${wordOf(n)}`,
      session: `s${n >> 7}`,
    };
    return `${JSON.stringify({ id: `w:${n}`, time, ...fields })}\n`;
  });
  writeFileSync(join(dir, 'records.000001.2026-01-15.ndjson'), lines.join(''));
  await afterFirstAnswer(dir, async ({ search, pid }, seconds) => {
    const listMs = await timed(() => search('errors', { limit: 1 }));
    printTable(`${DISTINCT_ERRORS.toLocaleString('en-US')} kinds of error`, [
      ['first start, s', 'the list, ms', 'peak RSS, MB'],
      [seconds, listMs, peakMegabytes(pid)],
    ]);
  });
}

export async function run() {
  const scratch = mkdtempSync(join(tmpdir(), 'logspool-bench-'));
  const smallDir = join(scratch, 'small');
  const largeDir = join(process.env.BENCH_DIR ?? scratch, `${RECORDS * TIMES}`);
  try {
    const small = await measureSearches(smallDir, RECORDS);
    printSearches(small, await measureSearches(largeDir, RECORDS * TIMES));
    await measureIntake(smallDir, RECORDS);
    await measureManyKinds(join(scratch, 'kinds'));
  } finally {
    rmSync(scratch, { recursive: true });
  }
}

if (isMain(import.meta.url)) await run();
