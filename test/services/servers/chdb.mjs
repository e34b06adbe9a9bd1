// Debian's ClickHouse is from 2018. chdb is the current engine in a process, but is too large to
// install by default.
import { execFileSync } from 'node:child_process';
import { existsSync } from 'node:fs';
import { createRequire } from 'node:module';
import { buffer } from 'node:stream/consumers';
import { fileURLToPath } from 'node:url';
import { gunzipSync } from 'node:zlib';
import { fromNdjson } from '../../support/ndjson.mjs';

/** An engine that keeps its tables in that folder. A process can have one at a time. */
export function openChdb(dataFolder) {
  const folder = fileURLToPath(new URL('../../../.cache/chdb', import.meta.url));
  if (!existsSync(`${folder}/node_modules/chdb`)) {
    const args = ['install', '--prefix', folder, '--ignore-scripts', 'chdb@3'];
    execFileSync('npm', args, { stdio: 'inherit' });
  }
  const { Session } = createRequire(`${folder}/index.js`)('chdb');
  const engine = new Session(dataFolder);
  return {
    query: (sql) => engine.query(sql),
    rows: (sql) => fromNdjson(engine.query(sql, 'JSONEachRow')),
    close: () => engine.cleanup(),
    /** As much of ClickHouse's HTTP interface as the collector uses. */
    async listener(request, response) {
      const statement = String(gunzipSync(await buffer(request)));
      response.setHeader('x-clickhouse-server-display-name', 'chdb');
      try {
        response.end(engine.query(statement, 'JSONEachRow'));
      } catch ({ message }) {
        response.writeHead(500).end(message);
      }
    },
  };
}
