import { writeFileSync } from 'node:fs';
import { freePort, tempFolder } from '../../support/collector.mjs';
import { fromNdjson } from '../../support/ndjson.mjs';
import { daemon, output } from './daemon.mjs';

const PASSWORD = 'p@ss:word';

export async function startClickHouse() {
  const [folder, httpPort, tcpPort] = [tempFolder(), await freePort(), await freePort()];
  writeFileSync(
    `${folder}/config.xml`,
    `<yandex>
      <logger><level>warning</level><console>1</console></logger>
      <listen_host>127.0.0.1</listen_host>
      <http_port>${httpPort}</http_port>
      <tcp_port>${tcpPort}</tcp_port>
      <path>${folder}/data/</path>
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
    probe: () => query('SELECT 1'),
  });
  await server.start();
  return {
    ...server,
    url: `http://default:${encodeURIComponent(PASSWORD)}@127.0.0.1:${httpPort}/`,
    query,
    rows: async (sql) => fromNdjson(await query(`${sql} FORMAT JSONEachRow`)),
  };
}
