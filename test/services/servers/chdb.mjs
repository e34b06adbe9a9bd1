// Debian's ClickHouse is from 2018. chdb is the current engine in a process, but is too large to
// install by default.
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

function loadChdb() {
  const folder = fileURLToPath(new URL('../../../.cache/chdb', import.meta.url));
  if (!existsSync(`${folder}/node_modules/chdb`)) {
    const args = ['install', '--prefix', folder, '--ignore-scripts', 'chdb@3'];
    execFileSync('npm', args, { stdio: 'inherit' });
  }
  return createRequire(`${folder}/index.js`)('chdb');
}

/** A listener with as much of ClickHouse's HTTP interface as the collector uses. */
export const httpInterface = (run) => async (request, response) => {
  const statement = String(gunzipSync(await buffer(request)));
  try {
    response.end(run(statement));
  } catch ({ message }) {
    response.writeHead(500).end(message);
  }
};

/** An empty engine on loopback. A process can have one at a time. */
export async function startChdb() {
  const folder = mkdtempSync(join(tmpdir(), 'logspool-'));
  const engine = new (loadChdb().Session)(folder);
  const query = (sql) => engine.query(sql, 'JSONEachRow');
  const server = createServer(httpInterface(query));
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
