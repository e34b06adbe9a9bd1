import { writeFileSync } from 'node:fs';
import { connect } from 'node:net';
import { text } from 'node:stream/consumers';
import { freePort, tempFolder } from '../../support/collector.mjs';
import { daemon } from './daemon.mjs';

/** It listens for a while before it serves. */
async function serves(port) {
  const socket = connect(port, '127.0.0.1');
  socket.write('srvr');
  const status = await text(socket);
  if (!status.includes('Mode: standalone')) throw new Error(status);
}

/** Starts a lone ZooKeeper, and gives its port. */
export async function startZooKeeper() {
  const folder = tempFolder();
  const port = await freePort();
  const settings = [
    `dataDir=${folder}`,
    `clientPort=${port}`,
    'clientPortAddress=127.0.0.1',
    'admin.enableServer=false',
    'forceSync=no',
  ];
  writeFileSync(`${folder}/zoo.cfg`, settings.join('\n'));
  const main = 'org.apache.zookeeper.server.ZooKeeperServerMain';
  const args = ['-cp', '/usr/share/java/zookeeper.jar', main, `${folder}/zoo.cfg`];
  await daemon('java', args, { probe: () => serves(port) }).start();
  return port;
}
