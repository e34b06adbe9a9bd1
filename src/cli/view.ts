import { spawn } from 'node:child_process';
import { once } from 'node:events';
import { writeFile } from 'node:fs/promises';
import { createServer } from 'node:http';
import type { AddressInfo } from 'node:net';
import { basename } from 'node:path';
import { buffer } from 'node:stream/consumers';
import { pipeline } from 'node:stream/promises';
import { parseArgs } from 'node:util';
import { createGzip } from 'node:zlib';
import { harmless } from '../layouts/harmless.js';
import { reportPage } from '../viewer/report-page.js';
import { openPath, reportWarnings } from './open-path.js';

/** The command's help. */
export const usage = `Usage: logspool view FILE [options]

Opens an exported zip or an NDJSON file (also gzipped) in the viewer, served on 127.0.0.1.

  --port N       the port to serve on (default: any free one)
  --no-open      print the address, and start no browser
  --out FILE     write the viewer and the records to one new HTML file, and serve nothing`;

/** Always built anew: the report.html inside a stranger's zip could hold any script. */
async function pageOf(path: string): Promise<string> {
  const log = await openPath(path);
  async function* text(): AsyncGenerator<string> {
    for await (const { lines } of log.batches) if (lines.length) yield `${lines.join('\n')}\n`;
  }
  const gzipped = await pipeline(text, createGzip({ level: 1 }), buffer);
  reportWarnings(log);
  return reportPage({ title: basename(path), meta: log.meta, warnings: log.warnings }, gzipped);
}

async function serve(page: string, port: number): Promise<string> {
  const server = createServer(({ headers, url }, response) => {
    // Another name in the Host header is a site that has pointed its own name at this machine.
    if (!/^(127\.0\.0\.1|localhost)(:\d+)?$/.test(headers.host ?? ''))
      response.writeHead(403).end();
    else if (url?.split('?')[0] !== '/') response.writeHead(404).end();
    else {
      response.setHeader('content-type', 'text/html; charset=utf-8');
      response.setHeader('cache-control', 'no-store').end(page);
    }
  });
  await once(server.listen(port, '127.0.0.1'), 'listening').catch(
    (error: NodeJS.ErrnoException) => {
      const reason = error.code === 'EADDRINUSE' ? 'is in use' : `cannot be used (${error.code})`;
      throw new Error(`Port ${port} ${reason}. Choose another, or leave --port out.`);
    },
  );
  return `http://127.0.0.1:${(server.address() as AddressInfo).port}/`;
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
    args,
    options: { port: { type: 'string' }, out: { type: 'string' }, 'no-open': { type: 'boolean' } },
    allowPositionals: true,
  });
  const { port = '0', out } = values;
  if (positionals.length !== 1) throw new Error('Name one file to open: logspool view FILE');
  if (!/^\d+$/.test(port) || Number(port) > 65535) {
    throw new Error(`--port must be a number from 0 to 65535, not "${harmless(port)}".`);
  }
  const page = await pageOf(positionals[0]!);
  if (out !== undefined) {
    await writeFile(out, page, { flag: 'wx' }).catch(({ code }: NodeJS.ErrnoException) => {
      const reason = code === 'EEXIST' ? 'exists already' : `cannot be written (${code})`;
      throw new Error(`${harmless(out)} ${reason}.`);
    });
    return console.log(`Wrote ${harmless(out)}`);
  }
  const url = await serve(page, Number(port));
  console.log(`Viewing at ${url} (Ctrl+C stops)`);
  if (!values['no-open'] && process.stdout.isTTY) openBrowser(url);
}
