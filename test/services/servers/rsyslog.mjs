import { existsSync, readFileSync, writeFileSync } from 'node:fs';
import { freePort, tempFolder } from '../../support/collector.mjs';
import { fromNdjson } from '../../support/ndjson.mjs';
import { daemon, listens } from './daemon.mjs';

/** Listens on one port for TCP and UDP. `read` gives each message as rsyslog has parsed it. */
export async function startRsyslog() {
  const [folder, port] = [tempFolder(), await freePort()];
  const file = `${folder}/messages.json`;
  writeFileSync(
    `${folder}/rsyslog.conf`,
    `global(workDirectory="${folder}")
    module(load="imudp")
    module(load="imtcp")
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
