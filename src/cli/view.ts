import { spawn } from 'node:child_process';
import { writeFile } from 'node:fs/promises';
import { basename, resolve } from 'node:path';
import { buffer } from 'node:stream/consumers';
import { pipeline } from 'node:stream/promises';
import { parseArgs } from 'node:util';
import { createGzip } from 'node:zlib';
import { harmless } from '../layouts/harmless.js';
import { linesOf, withoutRepeat } from '../reading/batch.js';
import { MAX_UNPACKED_BYTES, TooLarge } from '../reading/files/limits.js';
import { rolledName } from '../reading/files/rolled-names.js';
import type { Logs } from '../reading/logs.js';
import { metaOf, openLogs } from '../reading/open-logs.js';
import { loadReportPage } from '../viewer/report-page.js';
import { servedPage } from '../viewer/served-page.js';
import { findFiles, followed } from './logs/find-files.js';
import { type KeptFile, keptFile } from './logs/kept-file.js';
import { isBlank, StatusPrinter } from './logs/status-printer.js';
import { type MapFile, readMaps } from './logs/read-maps.js';
import { type OpenLogs, recordStream } from './logs/record-stream.js';
import {
  configuredPatterns,
  overruled,
  settingsOf,
  SOURCE_OPTIONS,
  SOURCE_USAGE,
  type SourceFlags,
  withNegativeValues,
} from './logs/source-flags.js';
import { portFor, type Route, serve } from './logs/view-server.js';

/** The command's help. */
export const usage = `Usage: logspool view FILE... [options]

Opens exports, text logs, JSON logs and folders of them, packed or not, as one timeline in the
viewer, served on 127.0.0.1. - is the standard input.

  --port N           the port to serve on (default: any free one, and with --follow the same each time)
  --no-open          print the address, and start no browser
  --out FILE         write the viewer and the records to one new HTML file, and serve nothing
${SOURCE_USAGE}`;

const OPTIONS = {
  ...SOURCE_OPTIONS,
  port: { type: 'string' },
  out: { type: 'string' },
  'no-open': { type: 'boolean' },
} as const;

/** Files up to this size are read before the page is served, so that a fault shows in the terminal. */
const SMALL_BYTES = 2 * 1024 * 1024;
const TOO_LARGE_ADVICE =
  'Cut it down first, as in: logspool cat FILE --level warn --json | logspool view -';

/** Always built anew: the report.html inside a stranger's zip could hold any script. */
async function wholePage(logs: Logs, title: string, maps: MapFile[]): Promise<string> {
  const status = new StatusPrinter(logs);
  async function* text(): AsyncGenerator<string> {
    for await (const batch of logs.batches) {
      status.update(batch);
      const records = batch.records.map(withoutRepeat);
      if (records.length) yield `${linesOf({ ...batch, records }).join('\n')}\n`;
    }
  }
  const gzipped = await pipeline(text, createGzip({ level: 1 }), buffer);
  status.finish();
  const assumed = logs.sources.flatMap(({ name, assumptions }) =>
    assumptions.map(({ text }) => `${name}: ${text}`),
  );
  const warnings = [...logs.warnings, ...assumed];
  const reportPage = await loadReportPage();
  return reportPage({ title, meta: metaOf(logs), warnings, maps }, gzipped);
}

async function openerOf(files: KeptFile[], flags: SourceFlags): Promise<OpenLogs> {
  const patterns = await configuredPatterns(flags);
  return (choices) =>
    openLogs(files, {
      settings: (sources) => overruled(settingsOf(flags, sources), choices),
      patterns,
      limitBytes: MAX_UNPACKED_BYTES,
    }).catch((error: unknown) => {
      throw error instanceof TooLarge ? new Error(`${error.message} ${TOO_LARGE_ADVICE}`) : error;
    });
}

/** The full paths of the logs. `app.log*` names the same one, however many archives it has now. */
function logsNamed(paths: string[]): string[] {
  const logs = new Map<string, string>();
  for (const path of paths.map((given) => (given === '-' ? 'stdin' : resolve(given)))) {
    const { log } = rolledName(path);
    logs.set(log, logs.has(log) ? log : path);
  }
  return [...logs.values()];
}

function streamingRoutes(title: string, open: OpenLogs, maps: MapFile[]): Map<string, Route> {
  const { html, script } = servedPage();
  return new Map<string, Route>([
    ['/', { type: 'html', body: html }],
    ['/viewer.js', { type: 'script', body: script }],
    ['/records', { type: 'ndjson', body: recordStream(title, open) }],
    ['/maps', { type: 'json', body: JSON.stringify(maps) }],
  ]);
}

async function writePage(path: string, page: string): Promise<void> {
  await writeFile(path, page, { flag: 'wx' }).catch(({ code }: NodeJS.ErrnoException) => {
    const reason = code === 'EEXIST' ? 'exists already' : `cannot be written (${code})`;
    throw new Error(`${harmless(path)} ${reason}.`);
  });
  console.log(`Wrote ${harmless(path)}`);
}

function openBrowser(url: string): void {
  const openers: Record<string, string> = { darwin: 'open', win32: 'explorer' };
  spawn(openers[process.platform] ?? 'xdg-open', [url], { stdio: 'ignore', detached: true })
    .on('error', () =>
      console.error('logspool: found no browser to start. Open the address above.'),
    )
    .unref();
}

/** `logspool view`. Resolves once the page is being served. */
export async function run(args: string[]): Promise<void> {
  const { values, positionals } = parseArgs({
    args: withNegativeValues(args),
    options: OPTIONS,
    allowPositionals: true,
  });
  const { port, out, follow } = values;
  if (!positionals.length) throw new Error('Name a file to open: logspool view FILE');
  if (port !== undefined && (!/^\d+$/.test(port) || Number(port) > 65535)) {
    throw new Error(`--port must be a number from 0 to 65535, not "${harmless(port)}".`);
  }
  if (follow && out !== undefined) throw new Error('Give --follow or --out, not both.');
  const logPaths = logsNamed(positionals);
  const title = logPaths.map((path) => basename(path)).join(', ');
  const maps = await readMaps(values.maps);
  const found = findFiles(positionals);
  const files = (follow ? await followed(found) : found).map(keptFile);
  const open = await openerOf(files, values);

  const logs = await open({});
  const isReadNow = out !== undefined || (!follow && logs.size <= SMALL_BYTES);
  const page = isReadNow ? await wholePage(logs, title, maps) : undefined;
  if (page && isBlank(logs)) return;
  if (page && out !== undefined) return writePage(out, page);

  // One small file of logspool's own leaves nothing to choose, and its page can be saved as it is.
  const isSettled = logs.sources.every(
    ({ format, assumptions }) => format === 'logspool' && !assumptions.length,
  );
  const routes =
    page && isSettled && !logs.isMerged
      ? new Map<string, Route>([['/', { type: 'html', body: page }]])
      : streamingRoutes(title, open, maps);
  // After a restart, a page that follows a log finds the command where it was.
  const usualPort = follow ? portFor(logPaths.join('\n')) : 0;
  const url = await (port === undefined
    ? serve(routes, usualPort).catch(() => serve(routes, 0))
    : serve(routes, Number(port)));
  for (const file of files) file.startFollowing?.();
  console.log(`Viewing at ${url} (Ctrl+C stops)`);
  if (!values['no-open'] && process.stdout.isTTY) openBrowser(url);
}
