// Debian's ClickHouse is from 2018. chdb is the current engine in a process, but is too large to install by default.
import { execFileSync } from 'node:child_process';
import { existsSync, readFileSync } from 'node:fs';
import { createRequire } from 'node:module';
import { buffer } from 'node:stream/consumers';
import { fileURLToPath } from 'node:url';
import { gunzipSync } from 'node:zlib';
import { expect, onTestFinished, test } from 'vitest';
import { clickHouseDestination } from '../../dist/collector/index.js';
import { mountCollector, records, serve, tempFolder } from '../support/collector.mjs';
import { fromNdjson } from '../support/ndjson.mjs';
import { AWKWARD, STORABLE_MESSAGE } from './outage.mjs';

function loadChdb() {
  const folder = fileURLToPath(new URL('../../.cache/chdb', import.meta.url));
  if (!existsSync(`${folder}/node_modules/chdb`)) {
    execFileSync('npm', ['install', '--prefix', folder, '--ignore-scripts', 'chdb@3'], {
      stdio: 'inherit',
    });
  }
  return createRequire(`${folder}/index.js`)('chdb');
}

test.skipIf(!process.env.LOGSPOOL_CHDB)(
  'the documented schema and queries work on the current ClickHouse (needs LOGSPOOL_CHDB=1)',
  async () => {
    const engine = new (loadChdb().Session)(tempFolder());
    onTestFinished(() => engine.cleanup());
    const rows = (sql) => fromNdjson(engine.query(sql, 'JSONEachRow'));
    const url = await serve(async (request, response) => {
      const statement = String(gunzipSync(await buffer(request)));
      try {
        response.end(engine.query(statement));
      } catch ({ message }) {
        response.writeHead(500).end(message.slice(message.indexOf('Code:')));
      }
    });
    const manual = readFileSync(new URL('../../docs/collector.md', import.meta.url), 'utf8');
    const [create, oneSession, errors] = Array.from(
      manual.matchAll(/```sql\n(.*?)```/gs),
      ([, sql]) => sql,
    );
    engine.query(create);

    const session = 'k3v9x2p1q8zt';
    for (const table of [undefined, undefined, 'made']) {
      const { post, reports } = await mountCollector({
        dir: undefined,
        destinations: [clickHouseDestination({ url, table })],
      });
      await post([{ ...AWKWARD, session }, ...records(1, 50, { session })]);
      expect(reports).toEqual([]);
    }
    expect(rows(oneSession).map(({ message }) => message)).toEqual([
      STORABLE_MESSAGE,
      ...records(1, 50).map(({ message }) => message),
    ]);
    expect(rows(errors)).toEqual([{ message: STORABLE_MESSAGE, times: 1, users: 1 }]);
    const definition = (table) =>
      rows(`SHOW CREATE TABLE ${table}`)[0].statement.replace(/^.*\n|\nTTL.*/g, '');
    expect(definition('made')).toBe(definition('logspool_records'));
  },
);
