import { once } from 'node:events';
import { readdirSync } from 'node:fs';
import { readFile } from 'node:fs/promises';
import { createServer } from 'node:http';
import { buffer } from 'node:stream/consumers';
import { gunzipSync } from 'node:zlib';

const ROOT = new URL('../../', import.meta.url);

const ENTRIES = ['store', 'log4j', 'capture', 'report', 'viewer'];

function importsOf(main, pathOf) {
  const others = ENTRIES.map((entry) => [`logspool/${entry}`, pathOf(entry)]);
  return { logspool: main, ...Object.fromEntries(others) };
}

const CDN_IMPORTS = importsOf('/dist/cdn/logspool.js', (entry) => `/dist/cdn/${entry}.js`);
const MODULE_IMPORTS = {
  ...importsOf('/dist/index.js', (entry) => `/dist/${entry}/index.js`),
  'web-vitals/attribution': '/dist/vendor/web-vitals.js',
};

const pageWith = (imports, script) => `<!doctype html>
<html lang="en"><meta charset="utf-8"><title>test</title><link rel="icon" href="data:,">
<script type="importmap">${JSON.stringify({ imports })}</script>
<script type="module">
import * as logspool from 'logspool';
import * as store from 'logspool/store';
Object.assign(window, { logspool, store });
${script}
</script><body>`;

/** A page with the built package on `window.logspool` and `window.store`, then `script`. */
export const testPage = (script = '') => pageWith(CDN_IMPORTS, script);

/** The same with a file for each module, for a test that blocks one. It loads four times slower. */
export const modulesPage = (script = '') => pageWith(MODULE_IMPORTS, script);

/** The path of a chunk that `testPage` fetches later, whose name has a hash. */
export function builtFile(name) {
  const isChunk = (file) => file.startsWith(`${name}-`) && file.endsWith('.js');
  return `/dist/cdn/${readdirSync(new URL('dist/cdn', ROOT)).find(isChunk)}`;
}

const usedPorts = new Set();

/** The system hands a freed port out again, while the browser still has that origin's store. */
async function listenOnNewPort(server) {
  for (;;) {
    await once(server.listen(0, '127.0.0.1'), 'listening');
    const { port } = server.address();
    if (!usedPorts.has(port)) {
      usedPorts.add(port);
      return port;
    }
    await once(server.close(), 'close');
  }
}

/**
 * A loopback origin of its own, and so an empty store. It serves `testPage()` and dist/, and takes
 * records at /logs. `routes` maps more paths to a page or a request handler. To make /logs
 * misbehave, set `answer = (response, request) => …`, and call `request.keep()` to store a batch.
 */
export async function startSite(routes = {}) {
  const site = {
    routes,
    /** Every request to /logs, as `{ time, headers, bytes, text, records }`. */
    requests: [],
    /** The records that were stored, repeats included. */
    received: [],
    /** The stored records, each once. */
    unique: () => [...new Map(site.received.map((record) => [record.id, record])).values()],
    answer: undefined,
    close() {
      server.closeAllConnections();
      server.close();
    },
  };

  async function takeLogs(incoming, response) {
    const body = await buffer(incoming);
    const { headers } = incoming;
    const text = String(headers['content-encoding'] === 'gzip' ? gunzipSync(body) : body);
    const records = text
      .split('\n')
      .filter(Boolean)
      .map((line) => JSON.parse(line));
    const keep = () => records.forEach((record) => site.received.push(record));
    const request = { time: Date.now(), headers, bytes: body.length, text, records, keep };
    site.requests.push(request);
    if (site.answer) return site.answer(response, request);
    keep();
    response.writeHead(204).end();
  }

  async function serve(request, response) {
    const { pathname } = new URL(request.url, site.url);
    const route = routes[pathname];
    const send = (type, body) => response.writeHead(200, { 'content-type': type }).end(body);
    if (typeof route === 'function') return route(request, response);
    if (pathname === '/logs') return takeLogs(request, response);
    const body =
      route ??
      (pathname.startsWith('/dist/') ? await readFile(new URL(`.${pathname}`, ROOT)) : testPage());
    send(pathname.endsWith('.js') ? 'text/javascript' : 'text/html', body);
  }

  const server = createServer((request, response) =>
    serve(request, response).catch((error) =>
      response.writeHead(error.code === 'ENOENT' ? 404 : 500).end(),
    ),
  );
  site.url = `http://127.0.0.1:${await listenOnNewPort(server)}`;
  return site;
}
