import { chownSync } from 'node:fs';
import { freePort, tempFolder } from '../../support/collector.mjs';
import { fromNdjson } from '../../support/ndjson.mjs';
import { postgresFolder } from '../install.mjs';
import { daemon, output } from './daemon.mjs';

/** A new cluster. `stop` is a crash, with no checkpoint. */
export async function startPostgres() {
  const [bin, data, port] = [postgresFolder(), tempFolder(), await freePort()];
  const owner = { cwd: data };
  if (process.getuid() === 0) {
    [owner.uid, owner.gid] = await Promise.all(
      ['-u', '-g'].map(async (flag) => Number(await output('id', [flag, 'postgres']))),
    );
    chownSync(data, owner.uid, owner.gid);
  }
  await output(
    `${bin}/initdb`,
    ['-D', data, '-U', 'test', '-A', 'trust', '-E', 'UTF8', '--no-locale', '--no-sync'],
    owner,
  );
  const url = `postgres://test@127.0.0.1:${port}/postgres`;
  const psql = (sql) =>
    output(`${bin}/psql`, [url, '-XAtc', sql], { env: { PGCLIENTENCODING: 'UTF8' } });
  const server = daemon(
    `${bin}/postgres`,
    ['-D', data, '-h', '127.0.0.1', '-p', `${port}`, '-k', ''],
    {
      ...owner,
      signal: 'SIGQUIT',
      probe: () => psql('SELECT 1'),
    },
  );
  await server.start();
  const rows = async (query) =>
    fromNdjson(await psql(`SELECT row_to_json(found) FROM (${query}) found`));
  return { ...server, url, psql, rows };
}
