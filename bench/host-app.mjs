import { buffer } from 'node:stream/consumers';
import { setTimeout as sleep } from 'node:timers/promises';
import { gunzipSync } from 'node:zlib';
import { startSite } from '../test/support/site.mjs';
import { gzippedSize } from './build-app.mjs';

/**
 * Serves the app, after the classic script `prelude`. `site.fetched` has the paths of the files that
 * were asked for, and `site.shipped` all that was posted to `/logs` or `/intake`. Set `site.latencyMs`
 * to delay each file.
 */
export async function hostApp({ files, entry }, prelude = '') {
  async function intake(request, response) {
    const body = await buffer(request);
    site.shipped += request.headers['content-encoding'] === 'gzip' ? gunzipSync(body) : body;
    response.writeHead(200, { 'content-type': 'application/json' }).end('{}');
  }
  const site = await startSite({
    '/': `<!doctype html><link rel="icon" href="data:,"><script>${prelude}</script>
      <script type="module" src="${entry}"></script><h1>Shop</h1>`,
    '/logs': intake,
    '/intake': intake,
  });
  for (const [path, code] of Object.entries(files)) {
    site.routes[path] = async (_, response) => {
      if (site.latencyMs) await sleep(site.latencyMs);
      site.fetched.add(path);
      response.writeHead(200, { 'content-type': 'text/javascript' }).end(code);
    };
  }
  return Object.assign(site, {
    fetched: new Set(),
    shipped: '',
    fetchedBytes: () => [...site.fetched].reduce((sum, path) => sum + gzippedSize(files[path]), 0),
  });
}
