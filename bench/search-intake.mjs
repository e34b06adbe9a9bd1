// How much of its intake a collector keeps while someone searches without a pause.
import { rmSync } from 'node:fs';
import { join } from 'node:path';
import { load } from './collector.mjs';
import { median, printTable } from './rig.mjs';
import { withCollector } from './searched-collector.mjs';
import { filesOf, shopQuestions } from './shop-records.mjs';

const SECONDS = 2;
/** One run's rate varies by a tenth, so the cases take turns. */
const ROUNDS = 3;
const RECORDS_A_REQUEST = 100;
const ASKED = ['sessions of a user', 'error groups', 'records with a rare text'];

async function intakeWhile({ url, search }, question) {
  await search('sessions');
  let isLoading = true;
  let slowestMs = 0;
  async function keepAsking() {
    for (let run = 0; question && isLoading; run++) {
      const start = performance.now();
      await search(question.route, question.parameters?.(run));
      slowestMs = Math.max(slowestMs, performance.now() - start);
    }
  }
  const loading = load(url, RECORDS_A_REQUEST, SECONDS).finally(() => (isLoading = false));
  const [{ rate }] = await Promise.all([loading, keepAsking()]);
  return { rate, slowestMs };
}

/** The load's ids are the same each time, so what it added is deleted afterwards. */
async function measure(dir, { question, cli }) {
  const original = new Set(filesOf(dir));
  const baselineDir = join(dir, 'baseline');
  const flags = ['--dir', cli ? baselineDir : dir];
  const result = await withCollector(flags, (it) => intakeWhile(it, question), cli);
  rmSync(baselineDir, { recursive: true, force: true });
  for (const path of filesOf(dir)) if (!original.has(path)) rmSync(path);
  return result;
}

/** Prints the figures, for a folder of that many of the shop's records. */
export async function measureIntake(dir, total) {
  const baseline = process.env.BENCH_BASELINE;
  const questions = shopQuestions(total).filter(({ name }) => ASKED.includes(name));
  const cases = [
    ...(baseline ? [{ name: 'the baseline, with no search', cli: baseline }] : []),
    { name: 'no search' },
    ...questions.map((question) => ({ name: question.name, question })),
  ].map((each) => ({ ...each, runs: [] }));
  for (let round = 0; round < ROUNDS; round++) {
    for (const each of cases) each.runs.push(await measure(dir, each));
  }
  const rateOf = ({ runs }) => median(runs.map(({ rate }) => rate));
  printTable('Intake at full load', [
    ['', 'records/s', 'of the first row', 'slowest search, ms'],
    ...cases.map((each) => [
      each.name,
      rateOf(each),
      rateOf(each) / rateOf(cases[0]),
      Math.max(...each.runs.map(({ slowestMs }) => slowestMs)),
    ]),
  ]);
}
