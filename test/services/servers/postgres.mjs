import { chownSync, writeFileSync } from 'node:fs';
import { freePort, tempFolder } from '../../support/collector.mjs';
import { fromNdjson } from '../../support/ndjson.mjs';
import { postgresFolder } from '../install.mjs';
import { daemon, output } from './daemon.mjs';

/** The user `test` needs no password. Any other needs one, and TLS. */
function requireTls(data, { key, cert }, { uid, gid }) {
  const access = 'host all test 127.0.0.1/32 trust\nhostssl all all 127.0.0.1/32 scram-sha-256\n';
  const files = { 'server.key': key, 'server.crt': cert, 'pg_hba.conf': access };
  for (const [name, content] of Object.entries({ ...files, 'postgresql.auto.conf': 'ssl = on' })) {
    writeFileSync(`${data}/${name}`, content, { mode: 0o600 });
    if (uid) chownSync(`${data}/${name}`, uid, gid);
  }
}

/** A new cluster. `stop` is a crash, with no checkpoint. */
export async function startPostgres({ certificate } = {}) {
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
  if (certificate) requireTls(data, certificate, owner);
  const url = `postgres://test@127.0.0.1:${port}/postgres`;
  const psql = (sql) =>
    output(`${bin}/psql`, [url, '-XAtc', sql], { env: { PGCLIENTENCODING: 'UTF8' } });
  const server = daemon(
    `${bin}/postgres`,
    ['-D', data, '-h', '127.0.0.1', '-p', `${port}`, '-k', '', '-c', 'wal_level=logical'],
    {
      ...owner,
      signal: 'SIGQUIT',
      probe: () => psql('SELECT 1'),
    },
  );
  await server.start();
  const rows = async (query) =>
    fromNdjson(await psql(`SELECT row_to_json(found) FROM (${query}) found`));
  /** Runs one of PostgreSQL's programs on the cluster's folder. */
  const tool = (name, ...args) => output(`${bin}/${name}`, [...args, data], owner);
  return { ...server, url, port, data, psql, rows, tool };
}
