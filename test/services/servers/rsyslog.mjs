import { existsSync, readFileSync, writeFileSync } from 'node:fs';
import { freePort, tempFolder } from '../../support/collector.mjs';
import { fromNdjson } from '../../support/ndjson.mjs';
import { daemon, listens } from './daemon.mjs';

/** Listens on one port for TCP and UDP. `read` gives each message as rsyslog has parsed it. */
export async function startRsyslog({ certificate } = {}) {
  const [folder, port] = [tempFolder(), await freePort()];
  const file = `${folder}/messages.json`;
  // It then speaks only TLS over TCP, and only to a sender with the same certificate.
  const tlsFiles =
    certificate &&
    `DefaultNetstreamDriverCAFile="${certificate.path}"
    DefaultNetstreamDriverCertFile="${certificate.path}"
    DefaultNetstreamDriverKeyFile="${certificate.keyPath}"`;
  const tls =
    certificate &&
    'StreamDriver.Name="ossl" StreamDriver.Mode="1" StreamDriver.AuthMode="x509/certvalid"';
  writeFileSync(
    `${folder}/rsyslog.conf`,
    `global(workDirectory="${folder}" ${tlsFiles ?? ''})
    module(load="imudp")
    module(load="imtcp" ${tls ?? ''})
    module(load="mmpstrucdata")
    template(name="json" type="string" string="%jsonmesg%\\n")
    ruleset(name="remote") {
      action(type="mmpstrucdata")
      action(type="omfile" file="${file}" template="json")
    }
    input(type="imudp" address="127.0.0.1" port="${port}" ruleset="remote" rcvbufSize="8m")
    input(type="imtcp" address="127.0.0.1" port="${port}" ruleset="remote")`,
  );
  const server = daemon(
    '/usr/sbin/rsyslogd',
    ['-n', '-f', `${folder}/rsyslog.conf`, '-i', `${folder}/pid`],
    { probe: () => listens(port) },
  );
  await server.start();
  const read = () =>
    fromNdjson(existsSync(file) ? readFileSync(file, 'utf8') : '').map((message) => ({
      ...message,
      ...message['$!']?.['rfc5424-sd']?.['logspool@32473'],
    }));
  return { ...server, address: `127.0.0.1:${port}`, read };
}
