import { spawnSync } from 'node:child_process';
import { existsSync, readdirSync, rmSync, writeFileSync } from 'node:fs';
import { installPackages } from '../support/debian.mjs';

const POSTGRES_VERSIONS = '/usr/lib/postgresql';

/** The folder of an installed PostgreSQL server's programs. */
export const postgresFolder = () =>
  (existsSync(POSTGRES_VERSIONS) ? readdirSync(POSTGRES_VERSIONS) : [])
    .map((version) => `${POSTGRES_VERSIONS}/${version}/bin`)
    .findLast((folder) => existsSync(`${folder}/initdb`));

const hasRsyslogTls = () =>
  readdirSync('/usr/lib').some((name) => existsSync(`/usr/lib/${name}/rsyslog/lmnsd_ossl.so`));

const POLICY = '/usr/sbin/policy-rc.d';

/** Each package, how to see that it is there, and the services that it would start at boot. */
const PACKAGES = [
  ['postgresql', postgresFolder, ['postgresql']],
  ['rsyslog', () => existsSync('/usr/sbin/rsyslogd'), ['rsyslog']],
  ['rsyslog-openssl', hasRsyslogTls, []],
  ['erlang-base', () => existsSync('/usr/bin/epmd'), ['epmd.socket', 'epmd']],
  ['rabbitmq-server', () => existsSync('/usr/bin/rabbitmqadmin'), ['rabbitmq-server']],
  ['clickhouse-server', () => existsSync('/usr/sbin/clickhouse-server'), ['clickhouse-server']],
  ['libzookeeper-java', () => existsSync('/usr/share/java/zookeeper.jar'), []],
  ['default-jre-headless', () => existsSync('/usr/bin/java'), []],
  ['clickhouse-client', () => existsSync('/usr/bin/clickhouse-client'), []],
];

/** Debian starts what it installs, and RabbitMQ and epmd would listen on every interface. */
function installWithoutServices(packages) {
  const addsPolicy = !existsSync(POLICY);
  if (addsPolicy) writeFileSync(POLICY, '#!/bin/sh\nexit 101\n', { mode: 0o755 });
  try {
    return installPackages(...packages.map(([name]) => name));
  } finally {
    if (addsPolicy) rmSync(POLICY);
    for (const service of packages.flatMap(([, , services]) => services)) {
      spawnSync('systemctl', ['disable', '--now', service]);
    }
  }
}

/** Installs the servers that are missing, once, before any test. */
export default function install() {
  const missing = PACKAGES.filter(([, isThere]) => !isThere());
  const mayInstall = process.getuid?.() === 0 && existsSync('/usr/bin/apt-get');
  if (!missing.length || (mayInstall && installWithoutServices(missing))) return;
  const names = missing.map(([name]) => name).join(' ');
  throw new Error(`These Debian packages are missing and could not be installed: ${names}`);
}
