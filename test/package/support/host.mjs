import { readdirSync, readFileSync, statSync } from 'node:fs';
import { extname, join } from 'node:path';
import { onTestFinished } from 'vitest';
import { startSite } from '../../support/site.mjs';

const TYPES = { '.html': 'text/html', '.js': 'text/javascript' };
const CORS = { 'access-control-allow-origin': '*', 'access-control-allow-headers': '*' };

/** A page that runs one script file, as any CSP with `'self'` allows. */
export const pageWith = (src, type = 'module') =>
  `<!doctype html><meta charset="utf-8"><body><script type="${type}" src="${src}"></script>`;

/**
 * A static host that ends with the test and takes records from any origin. `folders` and `texts`
 * are by the path they are served at, all with `headers`. Other paths get a page, as in an SPA.
 */
export async function startHost({ folders = {}, texts = {}, headers } = {}) {
  const site = await startSite();
  onTestFinished(site.close);
  /** The paths that were asked for and found. */
  site.served = [];
  site.serve = (path, body) => {
    const type = TYPES[extname(path) || '.html'] ?? 'text/plain';
    site.routes[path] = (_, response) => {
      site.served.push(path);
      response.writeHead(200, { 'content-type': type, ...CORS, ...headers }).end(body);
    };
  };
  for (const [prefix, folder] of Object.entries(folders)) {
    for (const name of readdirSync(folder, { recursive: true })) {
      const file = join(folder, name);
      if (!statSync(file).isFile()) continue;
      site.serve(prefix + name.replace(/^index\.html$/, ''), readFileSync(file));
    }
  }
  for (const [path, text] of Object.entries(texts)) site.serve(path, text);
  site.answer = (response, request) => {
    request.keep();
    response.writeHead(204, CORS).end();
  };
  return site;
}
