// Serves the playground with a real collector, on loopback. `npm start` runs this after the build.
import { once } from 'node:events';
import { createServer } from 'node:http';
import { createCollector } from 'logspool/collector';
import { bundleSite } from './server/bundle-site.mjs';
import { shopApi } from './server/shop-api.mjs';

const DEFAULT_PORT = 4560;
const COLLECTOR_PATHS = ['/logs', '/sessions'];
const PAGE_PATHS = ['/', '/cart', '/account'];
const POLICY = "script-src 'self'; worker-src 'self' blob:; object-src 'none'; base-uri 'none'";

function quit(message) {
  console.error(`The playground cannot start: ${message}`);
  process.exit(1);
}

/** Listens on PORT, or else on the default port or any free one, and gives the port. */
async function listen(server) {
  const { PORT } = process.env;
  const listenOn = (port) => once(server.listen(port, '127.0.0.1'), 'listening');
  if (PORT && !(/^\d+$/.test(PORT) && PORT <= 65535)) {
    quit(`PORT must be a number from 0 to 65535; got "${PORT}"`);
  }
  try {
    await listenOn(Number(PORT || DEFAULT_PORT));
  } catch (error) {
    if (error.code !== 'EADDRINUSE') quit(error.message);
    if (PORT) console.error(`Port ${PORT} is in use, so the playground takes another.`);
    await listenOn(0);
  }
  return server.address().port;
}

/** A folder has one collector at a time, so a second playground gets one of its own. */
async function openCollector(port) {
  let failure;
  for (const dir of ['logs', `logs/port-${port}`]) {
    const collector = createCollector({ dir });
    try {
      await collector.ready;
      return { collector, dir };
    } catch (error) {
      failure ??= error;
    }
  }
  quit(failure.message);
}

const site = await bundleSite();
const server = createServer();
const port = await listen(server);
const opening = openCollector(port);

async function respond(request, response) {
  const [path] = request.url.split('?');
  const file = site.get(PAGE_PATHS.includes(path) ? '/index.html' : path);
  if (file) {
    const headers = { 'content-type': file.type, 'cache-control': 'no-cache' };
    return response
      .writeHead(200, { ...headers, 'content-security-policy': POLICY })
      .end(file.body);
  }
  // The page's Offline switch. A page cannot cut its worker off, so the server hangs up instead.
  if (/\bplayground-offline=1/.test(request.headers.cookie)) return request.socket.destroy();
  if (COLLECTOR_PATHS.includes(path)) return (await opening).collector.handler(request, response);
  const [status, answer] = await shopApi(path, request);
  response.writeHead(status, { 'content-type': 'application/json' }).end(JSON.stringify(answer));
}

server.on('request', (request, response) =>
  respond(request, response).catch(() => response.destroy()),
);

const { collector, dir } = await opening;
for (const signal of ['SIGINT', 'SIGTERM']) {
  process.once(signal, () => collector.close().finally(() => process.exit()));
}
console.log(`\n  logspool playground: http://127.0.0.1:${port}/`);
console.log(`  Its collector writes to ./${dir}. Ctrl+C stops both.\n`);
