// `logspool cat` beside jq, grep and lnav, and the start of `logspool view`. Needs GNU time.
// RECORDS sets the size of the logs, and RUNS how often each command is timed.
import { spawn, spawnSync } from 'node:child_process';
import { once } from 'node:events';
import * as fs from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { launchChromium } from '../test/support/chromium.mjs';
import { CLI } from '../test/support/collector.mjs';
import { waitForElement } from '../test/support/wait-for-element.mjs';
import { checkArrived, isMain, median, printTable } from './rig.mjs';

const RECORDS = Number(process.env.RECORDS ?? 2_000_000);
const RUNS = Number(process.env.RUNS ?? 1);
const ERROR_EVERY = 50;
const START = Date.parse('2026-01-05T09:30:00Z');
const LOGGERS = ['shop.cart.Basket', 'shop.pay.Gateway', 'shop.web.Router'];
const STACK = 'java.lang.IllegalStateException: no card\n\tat shop.Pay.charge(Pay.java:31)\n';

function eventAt(n) {
  const isError = n % ERROR_EVERY === 0;
  return {
    time: new Date(START + n * 7),
    level: isError ? 'ERROR' : ['DEBUG', 'INFO', 'INFO', 'WARN'][n % 4],
    logger: LOGGERS[n % LOGGERS.length],
    message: `order ${n} ${isError ? 'failed' : 'changed'}`,
    user: `u-${n % 9973}`,
  };
}

const WRITERS = {
  'records.ndjson'({ time, level, logger, message, user }, n) {
    const session = `s-${n % 20_000}`;
    const rest = { session, mdc: { user }, data: { sku: n % 97 } };
    return `${JSON.stringify({ id: `w:${n}`, time, level, logger, message, ...rest })}\n`;
  },
  'pino.ndjson'({ time, level, logger, message, user }) {
    const number = { DEBUG: 20, INFO: 30, WARN: 40, ERROR: 50 }[level];
    const fields = { level: number, time: +time, pid: 7, hostname: 'web-1', name: logger, user };
    return `${JSON.stringify({ ...fields, msg: message })}\n`;
  },
  'app.log'({ time, level, logger, message, user }, n) {
    const date = time.toISOString().replace('T', ' ').replace('.', ',').slice(0, -1);
    const line = `${date} [pool-${n % 8}] ${level.padEnd(5)} ${logger} - ${message} for ${user}\n`;
    return level === 'ERROR' ? line + STACK : line;
  },
};

function writeLog(folder, kind, count) {
  const path = join(folder, `${count}-${kind}`);
  const BLOCK = 1000;
  for (let first = 0; first < count; first += BLOCK) {
    const numbers = Array.from({ length: Math.min(BLOCK, count - first) }, (_, n) => first + n);
    fs.appendFileSync(path, numbers.map((n) => WRITERS[kind](eventAt(n), n)).join(''));
  }
  return path;
}

const megabytes = (path) => `${Math.round(fs.statSync(path).size / 1e6)} MB`;
const isInstalled = (program) => !spawnSync(program, ['--help']).error;
const cat = (...args) => [process.execPath, CLI, 'cat', '--zone', 'UTC', ...args];

/** Runs a command into a file, and checks that it printed every error. */
function timed(folder, command, errorCount) {
  const [output, usage] = [join(folder, 'output'), join(folder, 'usage')];
  const descriptor = fs.openSync(output, 'w');
  const { status, stderr } = spawnSync('time', ['-o', usage, '-f', '%e %U %S %M', ...command], {
    stdio: ['ignore', descriptor, 'pipe'],
    // lnav keeps its settings in the home folder.
    env: { ...process.env, HOME: folder, XDG_CONFIG_HOME: folder },
  });
  fs.closeSync(descriptor);
  if (status !== 0) throw new Error(`${command.join(' ')} failed: ${stderr}`);
  const printed = spawnSync('grep', ['-c', 'order [0-9]* failed', output]).stdout;
  checkArrived(command.join(' '), Number(printed), errorCount);
  const [seconds, user, system, kilobytes] = fs.readFileSync(usage, 'utf8').split(' ').map(Number);
  return { seconds, cpuSeconds: user + system, peakMegabytes: kilobytes / 1024 };
}

/** The first command is the one that the others are compared with. */
function race(folder, title, count, commands) {
  const entries = Object.entries(commands).filter(([name, [program]]) => {
    if (!isInstalled(program)) console.log(`${name} is not installed, and is left out.`);
    return isInstalled(program);
  });
  const rounds = Array.from({ length: RUNS }, () =>
    entries.map(([, command]) => timed(folder, command, Math.ceil(count / ERROR_EVERY))),
  );
  const middle = (index, key) => median(rounds.map((round) => round[index][key]));
  printTable(title, [
    ['', 'seconds', `× ${entries[0][0]}`, 'CPU seconds', 'peak MB'],
    ...entries.map(([name], index) => [
      name,
      middle(index, 'seconds'),
      middle(index, 'seconds') / middle(0, 'seconds'),
      middle(index, 'cpuSeconds'),
      middle(index, 'peakMegabytes'),
    ]),
  ]);
}

function raceJson(folder, count) {
  const path = writeLog(folder, 'records.ndjson', count);
  race(folder, `The errors in ${megabytes(path)} of logspool's records`, count, {
    jq: ['jq', '-c', 'select(.level == "ERROR" or .level == "FATAL")', path],
    'logspool cat': cat(path, '--level', 'error', '--json'),
    grep: ['grep', '"level":"ERROR"', path],
  });
  return path;
}

function racePino(folder, count) {
  const path = writeLog(folder, 'pino.ndjson', count);
  race(folder, `The errors in ${megabytes(path)} of pino's records`, count, {
    jq: ['jq', '-c', 'select(.level >= 50)', path],
    'logspool cat': cat(path, '--level', 'error', '--json'),
  });
}

function raceText(folder, count) {
  const path = writeLog(folder, 'app.log', count);
  race(folder, `The errors in ${megabytes(path)} of log4j's text`, count, {
    lnav: ['lnav', '-n', '-c', ':set-min-log-level error', path],
    'logspool cat': cat(path, '--level', 'error'),
  });
  race(folder, 'All of the same text', count, {
    lnav: ['lnav', '-n', path],
    'logspool cat': cat(path),
  });
}

/** From the command's start, with the browser open already. */
async function secondsToFirstRows(path) {
  const browser = await launchChromium();
  const page = await browser.newPage();
  const startedAt = performance.now();
  const view = spawn(process.execPath, [CLI, 'view', path, '--no-open']);
  try {
    const [said] = await once(view.stdout, 'data');
    await page.goto(/http\S+/.exec(said)[0]);
    await waitForElement(page, '>>> [role=option]');
    return (performance.now() - startedAt) / 1000;
  } finally {
    view.kill();
    await browser.close();
  }
}

/** Makes the file a gigabyte long. */
function secondsToRefuse(path) {
  fs.truncateSync(path, 1e9);
  const startedAt = performance.now();
  const { stderr } = spawnSync(process.execPath, [CLI, 'view', path], { timeout: 60_000 });
  if (!stderr.includes('the limit of')) throw new Error(`view did not refuse it: ${stderr}`);
  return (performance.now() - startedAt) / 1000;
}

export async function run() {
  if (!isInstalled('time')) throw new Error('This benchmark needs GNU time.');
  const folder = fs.mkdtempSync(join(tmpdir(), 'logspool-reading-'));
  try {
    raceJson(folder, Math.floor(RECORDS / 10));
    const path = raceJson(folder, RECORDS);
    racePino(folder, Math.floor(RECORDS / 2));
    raceText(folder, Math.floor(RECORDS / 2));
    printTable('logspool view', [
      ['', 'seconds'],
      [`the first rows of ${megabytes(path)}`, await secondsToFirstRows(path)],
      ['refusing 1 GB', secondsToRefuse(path)],
    ]);
  } finally {
    fs.rmSync(folder, { recursive: true });
  }
}

if (isMain(import.meta.url)) await run();
