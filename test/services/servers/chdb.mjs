// Debian's ClickHouse is from 2018, and too old to be searched. chdb is the current engine in a
// process, from ClickHouse's makers. It takes 550 MB, so it is installed on first use.
import { execFileSync } from 'node:child_process';
import { once } from 'node:events';
import { existsSync, mkdtempSync, rmSync } from 'node:fs';
import { createServer } from 'node:http';
import { createRequire } from 'node:module';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { buffer } from 'node:stream/consumers';
import { fileURLToPath } from 'node:url';
import { gunzipSync } from 'node:zlib';
import { fromNdjson } from '../../support/ndjson.mjs';

/** As ClickHouse's own `http_max_uri_size` and `http_max_field_value_size`. */
const MAX_URL_BYTES = 1 << 20;
const MAX_FIELD_BYTES = 128 << 10;

function loadChdb() {
  const folder = fileURLToPath(new URL('../../../.cache/chdb', import.meta.url));
  if (!existsSync(`${folder}/node_modules/chdb`)) {
    const args = ['install', '--prefix', folder, '--ignore-scripts', 'chdb@3'];
    execFileSync('npm', args, { stdio: 'inherit' });
  }
  return createRequire(`${folder}/index.js`)('chdb');
}

/** A request's statement and its parameters, from the URL and from the body or its form. */
async function readRequest(request) {
  const { headers } = request;
  const fields = Object.fromEntries(new URL(request.url, 'http://localhost').searchParams);
  const bytes = await buffer(request);
  let body = '';
  if (headers['content-type']?.startsWith('multipart/')) {
    const form = await new Response(bytes, { headers }).formData();
    Object.assign(fields, Object.fromEntries(form));
  } else body = String(headers['content-encoding'] === 'gzip' ? gunzipSync(bytes) : bytes);
  const parameters = Object.entries(fields).filter(([name]) => name.startsWith('param_'));
  if (parameters.some(([, value]) => Buffer.byteLength(value) > MAX_FIELD_BYTES)) {
    throw new Error('Code: 1000. HTML Form Exception: Field value too long');
  }
  return [[fields.query, body].filter(Boolean).join('\n'), parameters];
}

/** A listener with as much of ClickHouse's HTTP interface as the collector uses. */
export const httpInterface = (run) => async (request, response) => {
  try {
    response.end(run(...(await readRequest(request))));
  } catch ({ message }) {
    response.writeHead(500).end(message);
  }
};

/** An empty engine on loopback. A process can have one at a time. */
export async function startChdb() {
  const folder = mkdtempSync(join(tmpdir(), 'logspool-'));
  const engine = new (loadChdb().Session)(folder);
  function query(sql, parameters = []) {
    // The engine reads these as it reads a URL's parameters.
    for (const [name, value] of parameters) {
      engine.query(`SET ${name} = '${value.replace(/['\\]/g, '\\$&')}'`);
    }
    return engine.query(sql, 'JSONEachRow');
  }
  const server = createServer({ maxHeaderSize: MAX_URL_BYTES }, httpInterface(query));
  await once(server.listen(0, '127.0.0.1'), 'listening');
  return {
    url: `http://127.0.0.1:${server.address().port}`,
    query,
    rows: (sql) => fromNdjson(query(sql)),
    stop() {
      server.close().closeAllConnections();
      engine.cleanup();
      rmSync(folder, { recursive: true, force: true });
    },
  };
}
