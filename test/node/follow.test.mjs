import { spawn } from 'node:child_process';
import * as fs from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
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
      return () => output.split('\n').slice(0, -1);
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

test.concurrent('view streams a log through a rollover', async (context) => {
  const log = growingLog(context);
  log.write(2);
  const said = log.run('view', '--follow', 'app.log');
  await context.expect.poll(said, PATIENCE).toHaveLength(1);
  const { body } = await fetch(`${/http\S+/.exec(said()[0])}records`);
  let streamed = '';
  for await (const text of body.pipeThrough(new TextDecoderStream())) {
    streamed += text;
    if (streamed.includes('"record 5"')) break;
    if (log.count > 2 || !streamed.includes('"isLive":true')) continue;
    log.write(2);
    ROLLOVERS.renaming(log.path);
    log.write(2);
  }
  context.expect(streamed.match(/record \d+/g)).toEqual(numbered(6));
});
