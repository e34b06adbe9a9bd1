import { randomBytes } from 'node:crypto';
import { once } from 'node:events';
import { createServer, type Server } from 'node:http';
import { type AddressInfo, isIPv6 } from 'node:net';
import { resolve } from 'node:path';
import { type Collector, createCollector } from '../collector/create-collector.js';
import { isLoopback } from '../collector/guards.js';
import { readState, stateWriter } from '../collector/journal/state-folder.js';
import { oneLine } from '../collector/one-line.js';
import type { CollectorOptions } from '../collector/options.js';
import { failure, warn } from '../collector/errors.js';
import type { UploadRow } from '../protocol/collector-api.js';
import { readCollectOptions } from './collect-options.js';
import { toKebabCase } from './destination-flags.js';
import type { Access } from './remote.js';

export { usage } from './collect-options.js';

/** Longer than a balancer's usual 60 s, so that it never sends on a connection that is closing. */
const KEEP_ALIVE_MS = 65_000;
const REQUEST_TIMEOUT_MS = 120_000;
/** For the last answers to leave. */
const LINGER_MS = 500;
const TOKEN_BYTES = 18;
const MAX_REPORT_LINE_CHARS = 300;

/** Options are named in errors as they are in code. */
function asFlags(error: unknown): unknown {
  if (!(error instanceof TypeError)) return error;
  const toFlag = (name: string): string => `--${toKebabCase(name)}`;
  return new TypeError(
    error.message
      .replace('each of origins', 'origin')
      .replace(
        /alerts\.([\w.]+?)(?:\.url)?(?= must)/,
        (_, name: string) => `--alert-${name.replace('.', '-')}`,
      )
      .replace(/(?<=^logspool: )\w+(?= must)/, toFlag),
  );
}

async function start(server: Server, options: CollectorOptions): Promise<Collector> {
  let isReady = false;
  try {
    // A failure to start is thrown, and would be printed twice.
    const collector = createCollector({
      ...options,
      onError: (error) => isReady && warn(error.message),
    });
    server.on('request', collector.handler);
    await collector.ready;
    isReady = true;
    return collector;
  } catch (error) {
    throw asFlags(error);
  }
}

async function listen(server: Server, host: string, port: number): Promise<string> {
  try {
    await once(server.listen(port, host), 'listening');
  } catch (error) {
    const isTaken = (error as NodeJS.ErrnoException).code === 'EADDRINUSE';
    throw isTaken
      ? new Error(`port ${port} is in use; choose another with --port`)
      : failure(`can't listen on ${host}`, error);
  }
  const name = /^(0\.0\.0\.0|::)$/.test(host) ? '127.0.0.1' : isIPv6(host) ? `[${host}]` : host;
  return `http://${name}:${(server.address() as AddressInfo).port}`;
}

async function stop(server: Server, collector: Collector | undefined): Promise<void> {
  const closed = new Promise((resolve) => server.close(resolve));
  await collector?.close();
  server.closeIdleConnections();
  setTimeout(() => server.closeAllConnections(), LINGER_MS).unref();
  await closed;
  // A destination that hangs may still hold a socket.
  setTimeout(() => process.exit(), LINGER_MS).unref();
}

function warnIfExposed(host: string, options: CollectorOptions): void {
  const { origins, rateLimit, alerts, publicUrl } = options;
  if ((origins || !isLoopback(host)) && (alerts?.webhook || alerts?.mail) && !publicUrl) {
    warn(
      'links in alerts lead to where this collector listens; give --public-url for another address',
    );
  }
  if (isLoopback(host)) return;
  if (!origins) warn('pages of other sites are refused until you name them with --origin');
  if (!rateLimit) warn(`listening on ${host} with no --rate-limit`);
}

function announceReport({ reference, session, note }: UploadRow): void {
  const title = ['report', reference, 'from session', session ?? 'unknown']
    .filter(Boolean)
    .join(' ');
  console.log('%s', oneLine(note ? `${title}: ${note}` : title, MAX_REPORT_LINE_CHARS));
}

function announceStart({ url, token }: Access, { dir, destinations = [] }: CollectorOptions): void {
  const targets = [...(dir ? [resolve(dir)] : []), ...destinations.map(({ name }) => name)];
  const lines = [
    `logspool is collecting at ${url}`,
    `  ship to  ${url}/logs`,
    `  writing  ${targets.join(', ')}`,
    `  viewer   ${url}/${token ? `#token=${token}` : ''}`,
  ];
  console.log('%s', lines.join('\n'));
}

/** For when no token is given: the one that the folder remembers, or a new one. */
async function ownToken(dir: string | undefined): Promise<string> {
  const saved = dir ? await readState<Access>(dir, 'access').catch(() => undefined) : undefined;
  return saved?.token ?? randomBytes(TOKEN_BYTES).toString('base64url');
}

/** A full disk is no reason to stay down: reading works, and senders are told to wait. */
async function saveAccess(dir: string, access: Access): Promise<void> {
  const write = stateWriter<Access>(dir, 'access');
  await write(access).catch((error: unknown) =>
    warn(failure("can't save the read token", error).message),
  );
}

/** Runs a collector until SIGINT or SIGTERM, then drains it. */
export async function run(args: string[]): Promise<void> {
  const { host, port, options } = await readCollectOptions(args);
  const token = options.readToken === undefined ? await ownToken(options.dir) : undefined;
  const readToken = options.readToken ?? token;
  const server = createServer({
    keepAliveTimeout: KEEP_ALIVE_MS,
    requestTimeout: REQUEST_TIMEOUT_MS,
  });
  let collector: Collector | undefined;
  const stopped = new Promise((resolve) => {
    // npm passes on a signal that the whole group got too, so a second one must not cut the drain.
    for (const signal of ['SIGINT', 'SIGTERM']) process.on(signal, resolve);
  });
  try {
    // Links need the port, which may be chosen only now.
    const access = { url: await listen(server, host, port), token };
    const { publicUrl = access.url } = options;
    collector = await start(server, { ...options, readToken, publicUrl, onReport: announceReport });
    if (options.dir) await saveAccess(options.dir, access);
    announceStart(access, options);
    warnIfExposed(host, options);
    await stopped;
  } finally {
    await stop(server, collector);
  }
}
