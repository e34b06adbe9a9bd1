import { writeFileSync } from 'node:fs';
import { freePort, tempFolder } from '../../support/collector.mjs';
import { fromNdjson } from '../../support/ndjson.mjs';
import { daemon, output } from './daemon.mjs';

const PASSWORD = 'p@ss:word';

/**
 * With a `certificate`, the HTTP interface speaks TLS. `config` is more XML for the server, and
 * `onEnd` is as for `daemon`.
 */
export async function startClickHouse(options = {}) {
  const { certificate, config = '', folder = tempFolder(), onEnd } = options;
  const scheme = certificate ? 'https' : 'http';
  const tls = `<openSSL><server>
    <certificateFile>${certificate?.path}</certificateFile>
    <privateKeyFile>${certificate?.keyPath}</privateKeyFile>
    <verificationMode>none</verificationMode>
  </server></openSSL>`;
  const [httpPort, tcpPort] = [await freePort(), await freePort()];
  writeFileSync(
    `${folder}/config.xml`,
    `<yandex>
      <logger><level>warning</level><console>1</console></logger>
      <listen_host>127.0.0.1</listen_host>
      <${scheme}_port>${httpPort}</${scheme}_port>
      ${certificate ? tls : ''}
      <tcp_port>${tcpPort}</tcp_port>
      <path>${folder}/data/</path>
      ${config}
      <mark_cache_size>5368709120</mark_cache_size>
      <keep_alive_timeout>1</keep_alive_timeout>
      <profiles><default/></profiles>
      <quotas><default/></quotas>
      <users><default>
        <password>${PASSWORD}</password>
        <networks><ip>127.0.0.1</ip></networks>
        <profile>default</profile>
        <quota>default</quota>
      </default></users>
    </yandex>`,
  );
  const query = (sql) =>
    output(
      'clickhouse-client',
      ['--host=127.0.0.1', `--port=${tcpPort}`, `--password=${PASSWORD}`, `--query=${sql}`],
      { cwd: '/' },
    );
  const server = daemon('/usr/sbin/clickhouse-server', [`--config-file=${folder}/config.xml`], {
    cwd: folder,
    onEnd,
    probe: () => query('SELECT 1'),
  });
  await server.start();
  return {
    ...server,
    url: `${scheme}://default:${encodeURIComponent(PASSWORD)}@127.0.0.1:${httpPort}/`,
    query,
    rows: async (sql) => fromNdjson(await query(`${sql} FORMAT JSONEachRow`)),
  };
}
