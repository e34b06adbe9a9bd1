// Searches of 20,000,000 records on today's ClickHouse engine, through a collector with no folder.
// It installs chdb under .cache, and needs 2 GB of disk.
import { startChdb } from '../test/services/servers/chdb.mjs';
import { checkArrived, isMain, printTable } from './rig.mjs';
import { timeQuestion, withCollector } from './searched-collector.mjs';
import { shopQuestions, shopRecords } from './shop-records.mjs';

const TOTAL = Number(process.env.BENCH_RECORDS ?? 20_000_000);
/** These go through the collector. SQL then copies them as other users' sessions, which is quicker. */
const SENT = 200_000;
const COPIES = `arrayMap(number -> toString(number), range(1, ${TOTAL / SENT}))`;

async function send({ url, search }) {
  // Or the first search would take the copies for records that have no facts yet.
  await search('apps');
  const start = performance.now();
  const post = async (body) => (await fetch(`${url}/logs`, { method: 'POST', body })).json();
  let accepted = 0;
  for (const body of shopRecords(SENT)) accepted += (await post(body)).accepted;
  checkArrived('the collector', accepted, SENT);
  return (SENT * 1000) / (performance.now() - start);
}

function multiply({ query, rows }) {
  const asCopy = (text) => `replaceOne(${text}, 'u-', concat('u', copy, '-'))`;
  // In the table's own order, so that each part holds whole days, as after ClickHouse's merges.
  query(`
    INSERT INTO logspool_records
    SELECT sent.* REPLACE (
      concat(copy, '-', id) AS id, concat(copy, '-', session) AS session, ${asCopy('mdc')} AS mdc,
      arrayMap(pair -> ${asCopy('pair')}, mdc_pairs) AS mdc_pairs, ${asCopy('words')} AS words)
    FROM (SELECT * FROM logspool_records ORDER BY day) AS sent
    ARRAY JOIN ${COPIES} AS copy
    SETTINGS max_block_size = 2000, max_threads = 1`);
  const renamed = (column) => `concat(copy, '-', ${column}) AS ${column}`;
  const eachRenamed = (column) => `arrayMap(id -> concat(copy, '-', id), ${column}) AS ${column}`;
  const user = `${asCopy('user')} AS user`;
  const changes = {
    spans: [user, eachRenamed('ids'), eachRenamed('error_ids')],
    people: [user, `${asCopy('name')} AS name`],
    errors: [user, renamed('id')],
    vitals: [renamed('id')],
  };
  for (const [name, columns] of Object.entries(changes)) {
    query(`
      INSERT INTO logspool_records_${name} SELECT sent.* REPLACE (${renamed('session')}, ${columns})
      FROM (SELECT * FROM logspool_records_${name} FINAL) AS sent ARRAY JOIN ${COPIES} AS copy`);
  }
  const [table] =
    rows(`SELECT sumIf(rows, table = 'logspool_records') AS records, sum(bytes_on_disk) AS bytes, version() AS version
    FROM system.parts WHERE active`);
  checkArrived('the table', Number(table.records), TOTAL);
  // They would take a core from the searches.
  query('SYSTEM STOP MERGES');
  // Or a question's second run would read only the rows that its first one found.
  query('SET use_query_condition_cache = 0');
  return table;
}

async function timeQuestions(collector) {
  const rows = [];
  for (const question of shopQuestions(TOTAL, await collector.firstKind())) {
    rows.push([question.name, await timeQuestion(collector, question)]);
  }
  return rows;
}

export async function run() {
  const engine = await startChdb();
  const flags = ['--no-dir', '--clickhouse', engine.url];
  try {
    const rate = await withCollector(flags, send);
    const { bytes, version } = multiply(engine);
    printTable(`${TOTAL.toLocaleString('en-US')} records on ClickHouse ${version}`, [
      ['', 'median ms'],
      ...(await withCollector(flags, timeQuestions)),
    ]);
    console.log(`\nThe tables take ${Math.round(bytes / 1e6)} MB.`);
    console.log(`One sender's large batches went in at ${Math.round(rate)} records/s.`);
  } finally {
    engine.stop();
  }
}

if (isMain(import.meta.url)) await run();
