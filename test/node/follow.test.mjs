import { spawn } from 'node:child_process';
import { once } from 'node:events';
import * as fs from 'node:fs';
import { tmpdir } from 'node:os';
import { dirname, join } from 'node:path';
import { setTimeout as sleep } from 'node:timers/promises';
import { gzipSync } from 'node:zlib';
import { test } from 'vitest';
import { CLI } from '../support/collector.mjs';
import { record } from '../support/shop-session.mjs';

const PATIENCE = { timeout: 20_000, interval: 25 };
const textLine = (n) => `${record(n).time} INFO shop.cart - record ${n}\n`;
const jsonLine = (n) => `${JSON.stringify(record(n))}\n`;
const numbered = (count) => Array.from({ length: count }, (_, n) => `record ${n}`);

/** A log in a folder of its own, and a way to run a command on it until the test ends. */
function growingLog({ onTestFinished }, lineOf = textLine) {
  const folder = fs.mkdtempSync(join(tmpdir(), 'logspool-follow-'));
  onTestFinished(() => fs.rmSync(folder, { recursive: true }));
  const log = {
    path: join(folder, 'app.log'),
    count: 0,
    write(lines, path = log.path) {
      const texts = Array.from({ length: lines }, (_, n) => lineOf(log.count + n));
      fs.appendFileSync(path, texts.join(''));
      log.count += lines;
    },
    run(...args) {
      const child = spawn(process.execPath, [CLI, ...args], { cwd: folder });
      onTestFinished(() => child.kill());
      let output = '';
      child.stdout.setEncoding('utf8').on('data', (text) => (output += text));
      return Object.assign(() => output.split('\n').slice(0, -1), { child });
    },
    cat: (...args) => log.run('cat', '--follow', '--pattern', '%m%n', ...args),
  };
  return log;
}

function shiftArchives(path, ending = '') {
  for (let index = 30; index > 0; index--) {
    const archive = `${path}.${index}${ending}`;
    if (fs.existsSync(archive)) fs.renameSync(archive, `${path}.${index + 1}${ending}`);
  }
}

const ROLLOVERS = {
  renaming(path) {
    shiftArchives(path);
    fs.renameSync(path, `${path}.1`);
  },
  'renaming and packing'(path) {
    shiftArchives(path, '.gz');
    fs.renameSync(path, `${path}.1`);
    fs.writeFileSync(`${path}.1.gz`, gzipSync(fs.readFileSync(`${path}.1`)));
    fs.rmSync(`${path}.1`);
  },
  'copying and truncating'(path) {
    shiftArchives(path);
    fs.copyFileSync(path, `${path}.1`);
    fs.truncateSync(path);
  },
  'renaming by date': (path, round) => fs.renameSync(path, `${path}.2026-01-${10 + round}`),
};

const CASES = Object.keys(ROLLOVERS).flatMap((way) => [
  [way, textLine],
  [way, jsonLine],
]);

test.concurrent.for(CASES)(
  'misses and doubles nothing through %s, case %#',
  async ([way, lineOf], context) => {
    const log = growingLog(context, lineOf);
    log.write(3);
    const printed = log.cat('app.log');
    await context.expect.poll(printed, PATIENCE).toEqual(numbered(3));
    // Some rollovers come between two looks at the file, and others have a look to themselves.
    for (const [round, pauseMs] of [0, 0, 0, 150, 30, 0, 250, 60, 0, 110, 0, 0].entries()) {
      log.write(round % 3 ? 5 : 900);
      ROLLOVERS[way](log.path, round);
      log.write(2);
      if (pauseMs) await sleep(pauseMs);
    }
    await context.expect.poll(() => printed().at(-1), PATIENCE).toBe(`record ${log.count - 1}`);
    context.expect(printed()).toEqual(numbered(log.count));
  },
);

test.concurrent(
  'begins on an empty file, waits for the end of a line, and starts again after a truncation',
  async (context) => {
    const log = growingLog(context);
    const expectAll = () => context.expect.poll(printed, PATIENCE).toEqual(numbered(log.count));
    log.write(0);
    const printed = log.cat('app.log');
    log.write(1);
    await expectAll();
    fs.appendFileSync(log.path, textLine(1).slice(0, -4));
    await sleep(300);
    fs.appendFileSync(log.path, textLine(1).slice(-4));
    log.count++;
    await expectAll();
    // It is longer than before by the time that it is looked at.
    fs.truncateSync(log.path);
    log.write(5);
    await expectAll();
    fs.rmSync(log.path);
    await sleep(300);
    log.write(1);
    await expectAll();
  },
);

test.concurrent(
  'reads a folder from its oldest archive, and a writer that lingers in the renamed file',
  async (context) => {
    const log = growingLog(context);
    log.write(2);
    ROLLOVERS['renaming and packing'](log.path);
    log.write(2);
    const printed = log.cat('.');
    await context.expect.poll(printed, PATIENCE).toEqual(numbered(4));
    ROLLOVERS.renaming(log.path);
    log.write(0);
    await sleep(300);
    log.write(2, `${log.path}.1`);
    log.write(2);
    await context.expect.poll(printed, PATIENCE).toEqual(numbered(8));
  },
);

test.concurrent('follows one log while another is silent', async (context) => {
  const log = growingLog(context);
  log.write(1, `${log.path}-of-another`);
  log.write(1);
  const printed = log.cat('app.log', 'app.log-of-another');
  await context.expect.poll(printed, PATIENCE).toEqual(numbered(2));
  log.write(2);
  await context.expect.poll(printed, PATIENCE).toEqual(numbered(4));
});

async function startView(context, log, ...paths) {
  const said = log.run('view', '--follow', ...paths);
  await context.expect.poll(said, PATIENCE).toHaveLength(1);
  return { url: /http\S+/.exec(said()[0])[0], child: said.child };
}

/** Opens the page's stream. Gives a function for what it has brought so far. */
async function openStream({ onTestFinished }, url, choices = {}) {
  const query = new URLSearchParams({ choices: JSON.stringify(choices) });
  const leaving = new AbortController();
  onTestFinished(() => leaving.abort());
  const { body } = await fetch(`${url}records?${query}`, { signal: leaving.signal });
  let text = '';
  const sink = new WritableStream({ write: (piece) => void (text += piece) });
  body
    .pipeThrough(new TextDecoderStream())
    .pipeTo(sink)
    .catch(() => {});
  return () => {
    const lines = text.split('\n').slice(0, -1).map(JSON.parse);
    const records = lines.filter(({ time }) => time);
    return {
      records,
      messages: records.map(({ message }) => message),
      positions: lines.flatMap(({ positions = [] }) => positions),
      amends: lines.flatMap(({ amends = [] }) => amends),
    };
  };
}

test.concurrent.for(Object.keys(ROLLOVERS))(
  'view keeps what it has read through %s and the deletion of archives',
  async (way, context) => {
    const log = growingLog(context);
    const folder = dirname(log.path);
    log.write(2);
    ROLLOVERS[way](log.path, 0);
    log.write(2);
    const { url } = await startView(context, log, ...fs.readdirSync(folder));
    const first = await openStream(context, url);
    await context.expect.poll(() => first().messages, PATIENCE).toEqual(numbered(4));
    log.write(2);
    ROLLOVERS[way](log.path, 1);
    log.write(2);
    await context.expect.poll(() => first().messages, PATIENCE).toEqual(numbered(8));
    for (const name of fs.readdirSync(folder))
      if (name !== 'app.log') fs.rmSync(join(folder, name));

    const second = await openStream(context, url, { 'app.log': { shift: '+1h' } });
    log.write(1);
    await context.expect.poll(() => second().messages, PATIENCE).toEqual(numbered(9));
    context.expect(second().positions.slice(0, 8)).toEqual(first().positions.slice(0, 8));
    context.expect(new Set(second().positions).size).toBe(9);
    context
      .expect(Date.parse(second().records[0].time))
      .toBe(Date.parse(record(0).time) + 3_600_000);
  },
);

test.concurrent('view answers at the same address after a restart', async (context) => {
  const log = growingLog(context);
  log.write(1);
  const { url, child } = await startView(context, log, 'app.log');
  context.expect((await startView(context, log, 'app.log')).url).not.toBe(url);
  child.kill();
  await once(child, 'exit');
  ROLLOVERS.renaming(log.path);
  log.write(1);
  context.expect((await startView(context, log, 'app.log', 'app.log.1')).url).toBe(url);
});

test.concurrent('view tells two files of one name apart', async (context) => {
  const log = growingLog(context);
  for (const host of ['web1', 'web2']) {
    fs.mkdirSync(join(dirname(log.path), host));
    log.write(1, join(dirname(log.path), host, 'app.log'));
  }
  const { url } = await startView(context, log, 'web1/app.log', 'web2/app.log');
  const streamed = await openStream(context, url);
  const sources = () => streamed().records.map(({ source }) => source);
  await context.expect
    .poll(() => sources().sort(), PATIENCE)
    .toEqual(['web1/app.log', 'web2/app.log']);
});

test.concurrent('a stack that comes after its record was shown is added to it', async (context) => {
  const log = growingLog(context);
  log.write(1);
  const printed = log.cat('app.log');
  const streamed = await openStream(context, (await startView(context, log, 'app.log')).url);
  await context.expect.poll(() => [...printed(), ...streamed().messages], PATIENCE).toHaveLength(2);
  const stack = 'java.lang.IllegalStateException: no card\n\tat shop.Pay.charge(Pay.java:12)';
  fs.appendFileSync(log.path, `${stack}\n`);
  await context.expect.poll(printed, PATIENCE).toEqual(['record 0', ...stack.split('\n')]);
  await context.expect.poll(streamed, PATIENCE).toMatchObject({
    records: [{ message: 'record 0' }, { message: 'record 0', error: { stack } }],
    positions: [1, 1],
    amends: [0],
  });
});

test.concurrent("follows a collector's folder into its next file", async (context) => {
  const log = growingLog(context, jsonLine);
  const fileOf = (n) => join(dirname(log.path), `records.00000${n}.2026-01-05.ndjson`);
  log.write(2, fileOf(1));
  const printed = log.cat('.');
  await context.expect.poll(printed, PATIENCE).toEqual(numbered(2));
  log.write(1, fileOf(1));
  log.write(2, fileOf(2));
  await context.expect.poll(printed, PATIENCE).toEqual(numbered(5));
});
