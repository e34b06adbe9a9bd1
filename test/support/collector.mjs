import { spawn } from 'node:child_process';
import { once } from 'node:events';
import { mkdtempSync, readdirSync, readFileSync, rmSync } from 'node:fs';
import { createServer } from 'node:http';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { fileURLToPath } from 'node:url';
import { onTestFinished } from 'vitest';
import { createCollector } from '../../dist/collector/index.js';
import { fromNdjson, ndjson } from './ndjson.mjs';

export const CLI = fileURLToPath(new URL('../../dist/cli.js', import.meta.url));
export const TOKEN = 'read-token';

/** Text that tries to leave its place in SQL, a mail header, a syslog frame and a terminal. */
export const HOSTILE = `'); DROP TABLE logspool_records; -- \\' "]\r\nBcc: x@example.org\n.\n9 <0>1 - - \x1b[2J %m $1 é😀`;

/** A folder that goes when the test ends. */
export function tempFolder() {
  const folder = mkdtempSync(join(tmpdir(), 'logspool-'));
  onTestFinished(() => rmSync(folder, { recursive: true, force: true, maxRetries: 3 }));
  return folder;
}

export const record = (sequence, fields) => ({
  id: `w:${sequence}`,
  time: new Date(Date.UTC(2026, 0, 5, 9, 30) + sequence).toISOString(),
  level: 'INFO',
  logger: 'shop.cart',
  message: `record ${sequence}`,
  session: 's1',
  ...fields,
});

/** The records numbered from `start` up to `end`. */
export const records = (start, end, fields) =>
  Array.from({ length: end - start }, (_, index) => record(start + index, fields));
export const ids = (list) => list.map(({ id }) => id);

export const recordFiles = (dir) =>
  readdirSync(dir, { recursive: true })
    .filter((name) => name.endsWith('.ndjson'))
    .sort()
    .map((name) => join(dir, name));

/** A record without the collector's note of its arrival. */
export const asSent = (record) =>
  Object.fromEntries(Object.entries(record).filter(([key]) => key !== 'received'));

/** Every line of every `*.ndjson` under the folder, as it was sent. Throws for one that is no JSON. */
export const stored = (dir) =>
  recordFiles(dir).flatMap((path) => fromNdjson(readFileSync(path, 'utf8')).map(asSent));

/** The ways to talk to a collector at that URL. */
export const clientOf = (url) => ({
  url,
  /** Posts records, or a body as it is. */
  async post(body, headers, path = '/logs') {
    const init = {
      method: 'POST',
      body: Array.isArray(body) ? ndjson(body) : body,
      headers,
      duplex: 'half',
    };
    const response = await fetch(url + path, init);
    return { status: response.status, headers: response.headers, body: await response.json() };
  },
  get: (path, init) =>
    fetch(url + path, { headers: { authorization: `Bearer ${TOKEN}` }, ...init }),
  /** The value of one sample of /metrics. */
  async metric(sample) {
    const lines = (await (await fetch(`${url}/metrics`)).text()).split('\n');
    return Number(lines.find((line) => line.startsWith(`${sample} `))?.slice(sample.length));
  },
});

/** What `/health` says. */
export const healthOf = async ({ url }) => (await fetch(`${url}/health`)).json();

/** How many records that destination has given up. */
export const skippedBy = ({ metric }, name) =>
  metric(`logspool_destination_skipped_records_total{destination="${name}"}`);

/** Serves a listener on loopback until the test ends, and gives its URL. */
export async function serve(listener) {
  const server = createServer(listener);
  await once(server.listen(0, '127.0.0.1'), 'listening');
  onTestFinished(() => server.close().closeAllConnections());
  return `http://127.0.0.1:${server.address().port}`;
}

/** A port that was free a moment ago. */
export async function freePort() {
  const server = createServer();
  await once(server.listen(0, '127.0.0.1'), 'listening');
  const { port } = server.address();
  await once(server.close(), 'close');
  return port;
}

/** A collector in this process. What it reports is gathered in `reports`. */
export async function mountCollector(options = {}) {
  const dir = 'dir' in options ? options.dir : tempFolder();
  const reports = [];
  const collector = createCollector({
    readToken: TOKEN,
    onError: ({ message }) => reports.push(message),
    onNotice: (text) => reports.push(text),
    ...options,
    dir,
  });
  onTestFinished(collector.close);
  await collector.ready;
  return { ...collector, ...clientOf(await serve(collector.handler)), dir, reports };
}

/** Starts the command. `wrapper` is a program that runs it, and `cli` another copy of it. */
export function runCli(args, { wrapper = [], cli = CLI, ...options } = {}) {
  const [program, ...rest] = [...wrapper, process.execPath, cli, ...args];
  const child = spawn(program, rest, { stdio: ['ignore', 'pipe', 'pipe'], ...options });
  const run = {
    child,
    stdout: '',
    stderr: '',
    exited: once(child, 'close').then(([code]) => code),
  };
  for (const name of ['stdout', 'stderr'])
    child[name].setEncoding('utf8').on('data', (text) => (run[name] += text));
  run.stop = (signal = 'SIGTERM') => (child.kill(signal), run.exited);
  onTestFinished(() => run.stop('SIGKILL'));
  return run;
}

/** `logspool collect` on a free port, once it listens. */
export async function startCollect(args, options) {
  const run = runCli(['collect', '--port', '0', ...args], options);
  await Promise.race([once(run.child.stdout, 'data'), run.exited]);
  const url = /http:\S+/.exec(run.stdout)?.[0];
  if (!url) throw new Error(`logspool collect did not start: ${run.stderr}`);
  return Object.assign(run, clientOf(url));
}
