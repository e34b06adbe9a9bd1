// node test/chaos/collector.mjs [--seed N] [--records N]
// Senders retry as pages do, while the collector is killed, its disk fills and its destinations break.
// Meanwhile users are erased, so that files are rewritten under the destinations that follow them.
// The seed fixes the order of the faults; their timing is the machine's.
import assert from 'node:assert/strict';
import { execFileSync, spawn } from 'node:child_process';
import { once } from 'node:events';
import { mkdtempSync, readdirSync, readFileSync, rmSync } from 'node:fs';
import { createServer } from 'node:http';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { json } from 'node:stream/consumers';
import { setTimeout as sleep } from 'node:timers/promises';
import { fileURLToPath } from 'node:url';
import { parseArgs } from 'node:util';
import { fromNdjson, ndjson } from '../support/ndjson.mjs';

const SENDERS = 4;
const BAD_SHARE = 1 / 1000;
const ERASE_SHARE = 1 / 8;
const PATIENCE_MS = 120_000;
const PROCESS = fileURLToPath(new URL('collector-process.mjs', import.meta.url));

const { values } = parseArgs({
  options: { seed: { type: 'string' }, records: { type: 'string', default: '30000' } },
});
const seed = Number(values.seed ?? Math.floor(Math.random() * 1e6));
const goal = Number(values.records);
assert(Number.isInteger(seed) && goal > 0, '--seed and --records take whole numbers');
console.log(`Collector chaos, seed ${seed}`);

/** A linear congruential generator, with the constants of Numerical Recipes. */
function generator(state) {
  return () => {
    state = (Math.imul(state, 1_664_525) + 1_013_904_223) >>> 0;
    return state / 2 ** 32;
  };
}

const sinks = { queue: { ids: new Set() }, table: { ids: new Set() } };
const sinkServer = createServer(async (request, response) => {
  const sink = sinks[request.url.slice(1)];
  const batch = await json(request).catch(() => []);
  if (sink.fault === 'outage') return response.writeHead(503).end('away');
  const isRefused = sink.fault === 'refusal' || batch.some(({ message }) => message === 'bad');
  if (isRefused) return response.writeHead(422).end('no');
  for (const { id } of batch) sink.ids.add(id);
  if (sink.fault === 'lost answer') response.destroy();
  else response.end();
});
await once(sinkServer.listen(0, '127.0.0.1'), 'listening');

const folder = mkdtempSync(join(tmpdir(), 'logspool-chaos-'));
const [dir, copies] = [join(folder, 'logs'), join(folder, 'copies')];
let collector;

async function start() {
  const args = [
    PROCESS,
    dir,
    join(copies, 'copy.log'),
    `http://127.0.0.1:${sinkServer.address().port}`,
  ];
  const child = spawn(process.execPath, args, { stdio: ['ignore', 'pipe', 'inherit'] });
  const exited = once(child, 'exit');
  const [port] = await Promise.race([once(child.stdout, 'data'), exited]);
  assert(child.exitCode === null, 'the collector did not start');
  collector = { child, exited, url: `http://127.0.0.1:${Number(port)}` };
}

async function kill() {
  collector.child.kill('SIGKILL');
  await collector.exited;
}

/** A limit on file size fails a write halfway, as a full disk does, and needs no root. */
const limitFiles = (bytes) =>
  execFileSync('prlimit', ['--pid', `${collector.child.pid}`, `--fsize=${bytes}:`]);

function mend() {
  limitFiles('unlimited');
  for (const sink of Object.values(sinks)) sink.fault = undefined;
}

const random = generator(seed);
const pick = (list) => list[Math.floor(random() * list.length)];
const breakSink = (fault) => () => (pick(Object.values(sinks)).fault = fault);
const FAULTS = [
  ['kills', () => kill().then(start)],
  ['full disks', () => limitFiles(pick([0, 100, 20_000, 100_000]))],
  ['outages', breakSink('outage')],
  ['refusals of everything', breakSink('refusal')],
  ['lost answers', breakSink('lost answer')],
  ['mends', mend],
  ['mends', mend],
  ['mends', mend],
];

const acknowledged = [];

const erasedUsers = new Set();

async function postUntil(isDone, path, init) {
  const post = () =>
    fetch(collector.url + path, { method: 'POST', ...init }).then((answer) => answer.json());
  const deadline = Date.now() + PATIENCE_MS;
  while (!isDone(await post().catch(() => ({})))) {
    if (Date.now() > deadline) throw new Error(`POST ${path} never succeeded`);
    await sleep(50);
  }
}

async function deliver(batch) {
  await postUntil(({ accepted }) => accepted !== undefined, '/logs', { body: ndjson(batch) });
  acknowledged.push(...batch);
}

async function erase(user) {
  await postUntil(({ failed }) => failed?.length === 0, '/api/erase', {
    headers: { authorization: 'Bearer chaos', 'content-type': 'application/json' },
    body: JSON.stringify({ mdc: { user } }),
  });
  erasedUsers.add(user);
}

/** A tenth of a sender's records are those of a user who will ask to be erased. */
async function send(writer, chance) {
  let leaver = `<${writer}-0>`;
  for (let sequence = 0; acknowledged.length < goal; await sleep(50)) {
    const batch = Array.from({ length: 1 + chance() * 400 }, () => ({
      id: `${writer}:${sequence++}`,
      time: new Date().toISOString(),
      level: sequence % 10 ? 'INFO' : 'ERROR',
      logger: 'chaos',
      message: chance() < BAD_SHARE ? 'bad' : 'good',
      session: writer,
      mdc: { user: chance() < 0.1 ? leaver : 'stays' },
    }));
    await deliver(batch);
    if (chance() > ERASE_SHARE) continue;
    await erase(leaver);
    leaver = `<${writer}-${sequence}>`;
  }
}

async function catchUp() {
  const hasBacklog = async () =>
    /^logspool_destination_backlog_bytes\S+ [1-9]/m.test(
      await (await fetch(`${collector.url}/metrics`)).text(),
    );
  const deadline = Date.now() + PATIENCE_MS;
  for (let sequence = 0; await hasBacklog(); await sleep(500)) {
    assert(Date.now() < deadline, 'the destinations did not catch up');
    // Bad records at the very end wait for a good one.
    await deliver([
      { ...acknowledged[0], id: `last:${sequence++}`, message: 'good', mdc: { user: 'stays' } },
    ]);
    await sleep(500);
  }
}

const idsIn = (path) =>
  readdirSync(path)
    .filter((name) => !name.startsWith('.'))
    .flatMap((name) => fromNdjson(readFileSync(join(path, name), 'utf8')))
    .map(({ id }) => id);

/** The index has been killed, starved of disk and rewritten as often as the files. */
async function checkIndex(kept) {
  const headers = { authorization: 'Bearer chaos' };
  const ask = async (route) => (await fetch(`${collector.url}/api/${route}`, { headers })).json();
  const total = (rows) => rows.reduce((sum, { count }) => sum + count, 0);
  assert.equal(total(await ask('sessions')), kept.length, 'the sessions must count each record');
  const errors = kept.filter(({ level }) => level === 'ERROR');
  assert.equal(total(await ask('errors')), errors.length, 'the kinds must count each error');
  const index = join(dir, '.logspool/search');
  const bytes = readdirSync(index)
    .filter((name) => !name.endsWith('.lock'))
    .map((name) => readFileSync(join(index, name), 'latin1'))
    .join();
  assert.deepEqual(
    [...erasedUsers].filter((user) => bytes.includes(user)),
    [],
    'the index names erased users',
  );
}

async function check() {
  const kept = acknowledged.filter(({ mdc }) => !erasedUsers.has(mdc.user));
  const all = kept.map(({ id }) => id).sort();
  const good = kept.filter(({ message }) => message === 'good').map(({ id }) => id);
  const copied = [...new Set(idsIn(copies))].sort();
  assert.deepEqual(idsIn(dir).sort(), all, 'the files must hold each kept record once');
  assert.deepEqual(copied, all, 'the file destination must hold just the kept records');
  for (const [name, { ids }] of Object.entries(sinks)) {
    const lacking = good.filter((id) => !ids.has(id));
    assert.deepEqual(lacking, [], `${name} lacks records`);
  }
  await checkIndex(kept);
  console.log(
    `${acknowledged.length - all.length} records of ${erasedUsers.size} users are erased.`,
  );
  console.log(
    `The other ${all.length} are in the files once, and the ${good.length} good ones reached all three destinations.`,
  );
}

await start();
try {
  const counts = {};
  let haveStopped = false;
  const sending = Promise.all(
    Array.from({ length: SENDERS }, (_, index) => send(`w${index}`, generator(seed + index + 1))),
  );
  sending.catch(() => (haveStopped = true));
  while (acknowledged.length < goal && !haveStopped) {
    const [name, cause] = pick(FAULTS);
    counts[name] = (counts[name] ?? 0) + 1;
    await cause();
    await sleep(50 + random() * 400);
  }
  mend();
  await sending;
  await catchUp();
  console.log(counts);
  await check();
} finally {
  await kill();
  sinkServer.close().closeAllConnections();
  rmSync(folder, { recursive: true });
}
