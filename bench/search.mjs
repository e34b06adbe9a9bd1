// Searches of a collector's folder beside grep, at two sizes, and intake while searching.
// It needs Linux and 5 GB of disk. BENCH_DIR keeps the large folder for the next run, and
// BENCH_BASELINE names another release's cli.js, whose intake is measured too.
import { execFile } from 'node:child_process';
import { existsSync, mkdtempSync, readdirSync, readFileSync, rmSync, statSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { promisify } from 'node:util';
import { load } from './collector.mjs';
import { isMain, median, printTable } from './rig.mjs';
import { timed, timeQuestion, withCollector } from './searched-collector.mjs';
import { RARE_TEXT, shopQuestions, writeShopFolder } from './shop-records.mjs';

const RECORDS = 2_000_000;
const TIMES = Number(process.env.BENCH_TIMES ?? 10);
const INTAKE_SECONDS = 4;
const RECORDS_A_REQUEST = 100;

const filesOf = (dir) =>
  readdirSync(dir)
    .filter((name) => name.endsWith('.ndjson'))
    .map((name) => join(dir, name));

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

/** The rate of intake, while one reader asks that question again and again. */
async function intakeWhile({ url, search }, question) {
  let isLoading = true;
  const times = [];
  async function keepAsking() {
    while (question && isLoading) {
      const start = performance.now();
      await search(question.route, question.parameters?.(times.length));
      times.push(performance.now() - start);
    }
  }
  const loading = load(url, RECORDS_A_REQUEST, INTAKE_SECONDS).finally(() => (isLoading = false));
  const [{ rate }] = await Promise.all([loading, keepAsking()]);
  return { rate, searchMs: question ? median(times) : '' };
}

/** The load's ids are the same each time, so what it added is deleted before the next. */
async function measureIntake(dir) {
  const original = new Set(filesOf(dir));
  const rows = [];
  const measure = async (name, question, cli) => {
    const use = async (collector) => {
      await collector.search('sessions');
      return intakeWhile(collector, question);
    };
    const emptyDir = join(dir, 'empty');
    rows.push({ name, ...(await withCollector(['--dir', cli ? emptyDir : dir], use, cli)) });
    rmSync(emptyDir, { recursive: true, force: true });
    for (const path of filesOf(dir)) if (!original.has(path)) rmSync(path);
  };
  const baseline = process.env.BENCH_BASELINE;
  if (baseline) await measure('the baseline', undefined, baseline);
  await measure('no search');
  for (const question of shopQuestions(RECORDS)) {
    if (/^sessions of|groups$|rare/.test(question.name)) await measure(question.name, question);
  }
  printTable('Intake at full load', [
    ['during', 'records/s', 'of the first row', 'a search, ms'],
    ...rows.map(({ name, rate, searchMs }) => [name, rate, rate / rows[0].rate, searchMs]),
  ]);
}

export async function run() {
  const scratch = mkdtempSync(join(tmpdir(), 'logspool-bench-'));
  const smallDir = join(scratch, 'small');
  const largeDir = join(process.env.BENCH_DIR ?? scratch, `${RECORDS * TIMES}`);
  try {
    const small = await measureSearches(smallDir, RECORDS);
    printSearches(small, await measureSearches(largeDir, RECORDS * TIMES));
    await measureIntake(smallDir);
  } finally {
    rmSync(scratch, { recursive: true });
  }
}

if (isMain(import.meta.url)) await run();
