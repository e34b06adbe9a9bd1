// Serves the playground with a real collector, on loopback. `npm start` runs this after the build.
// With --watch, a change to the library or the playground is built, and open tabs reload.
import { randomUUID } from 'node:crypto';
import { createServer } from 'node:http';
import { bundleSite } from './server/bundle-site.mjs';
import { shopApi } from './server/shop-api.mjs';
import { listen, openCollector, quit } from './server/start-up.mjs';
import { openTeam, webhookPath } from './server/team.mjs';
import { watchSources } from './server/watch.mjs';

const ENDPOINTS = ['/logs', '/sessions'];
const PAGE_PATHS = ['/', '/cart', '/account'];
const COLLECTOR_PAGE = '/collector';
const POLICY = "script-src 'self'; worker-src 'self' blob:; object-src 'none'; base-uri 'none'";

const flags = process.argv.slice(2);
const isWatching = flags.includes('--watch');
const unknownFlag = flags.find((flag) => flag !== '--watch');
if (unknownFlag) quit(`the only option is --watch; got "${unknownFlag}"`);

let site = await bundleSite({ reloads: isWatching });
/** The open tabs' event streams, under --watch. */
const listeners = new Set();
const readToken = randomUUID();
const server = createServer();
const port = await listen(server);
const origin = `http://127.0.0.1:${port}`;
const opening = openCollector(port, {
  readToken,
  publicUrl: origin + COLLECTOR_PAGE,
  alerts: { webhook: origin + webhookPath(readToken) },
});
const teamOpening = opening.then(({ collector }) =>
  openTeam(collector, readToken, () => site.get('/assets/shop.js.map').body),
);

/** The page's switches are cookies, since a page cannot cut its own worker off. */
const isSwitchedOn = (request, name) => request.headers.cookie?.includes(`playground-${name}=1`);

function sendFile(response, { type, body }) {
  const headers = { 'content-type': type, 'cache-control': 'no-cache' };
  response.writeHead(200, { ...headers, 'content-security-policy': POLICY }).end(body);
}

function sendJson(response, { status, body }) {
  response.writeHead(status, { 'content-type': 'application/json' }).end(JSON.stringify(body));
}

function sendChanges(response) {
  response.writeHead(200, { 'content-type': 'text/event-stream' }).flushHeaders();
  listeners.add(response);
  response.on('close', () => listeners.delete(response));
}

async function respond(request, response) {
  const [path] = request.url.split('?');
  const file = site.get(PAGE_PATHS.includes(path) ? '/index.html' : path);
  if (file) return sendFile(response, file);
  if (isWatching && path === '/changes') return sendChanges(response);

  const { collector } = await opening;
  // Anyone on this machine may read the playground's made-up records. A real app hands out no token.
  if (path === COLLECTOR_PAGE) {
    return response.writeHead(302, { location: `${COLLECTOR_PAGE}/#token=${readToken}` }).end();
  }
  if (path.startsWith(`${COLLECTOR_PAGE}/`)) {
    request.url = request.url.slice(COLLECTOR_PAGE.length);
    return collector.handler(request, response);
  }

  if (path.startsWith('/team')) {
    const answerTeam = await teamOpening;
    return sendJson(response, { status: 200, body: await answerTeam(path, request) });
  }

  if (isSwitchedOn(request, 'offline')) return request.socket.destroy();
  if (ENDPOINTS.includes(path) && !isSwitchedOn(request, 'broken')) {
    return collector.handler(request, response);
  }
  sendJson(response, await shopApi(path, request));
}

server.on('request', (request, response) =>
  respond(request, response).catch(() => response.destroy()),
);

if (isWatching) {
  watchSources(async () => {
    site = await bundleSite({ reloads: true });
    for (const listener of listeners) listener.write('data: rebuilt\n\n');
  });
}

const { collector, dir } = await opening;
for (const signal of ['SIGINT', 'SIGTERM']) {
  process.once(signal, () => collector.close().finally(() => process.exit()));
}
console.log(`\n  logspool playground: ${origin}/`);
if (isWatching) console.log('  It is rebuilt when src/ or playground/ changes.');
console.log(`  Its collector writes to ./${dir}. Ctrl+C stops both.\n`);
