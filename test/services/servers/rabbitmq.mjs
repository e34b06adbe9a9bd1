import { writeFileSync } from 'node:fs';
import { freePort, tempFolder } from '../../support/collector.mjs';
import { daemon, listens, output } from './daemon.mjs';

/** A broker with that certificate, and an epmd. `admin` runs rabbitmqadmin, and `control` rabbitmqctl. */
export async function startRabbitMq({ path, keyPath }) {
  const folder = tempFolder();
  const [amqpPort, tlsPort, adminPort, epmdPort, nodePort] = await Promise.all(
    [1, 2, 3, 4, 5].map(freePort),
  );
  writeFileSync(`${folder}/plugins`, '[rabbitmq_management].');
  writeFileSync(`${folder}/env.conf`, '');
  writeFileSync(
    `${folder}/rabbitmq.conf`,
    [
      `listeners.tcp.1 = 127.0.0.1:${amqpPort}`,
      `listeners.ssl.1 = 127.0.0.1:${tlsPort}`,
      `ssl_options.certfile = ${path}`,
      `ssl_options.keyfile = ${keyPath}`,
      'management.tcp.ip = 127.0.0.1',
      `management.tcp.port = ${adminPort}`,
      'max_message_size = 100000',
      '',
    ].join('\n'),
  );
  const env = {
    PATH: process.env.PATH,
    LANG: 'C.UTF-8',
    HOME: folder,
    ERL_EPMD_ADDRESS: '127.0.0.1',
    ERL_EPMD_PORT: epmdPort,
    ERL_AFLAGS: [
      '-start_epmd false',
      '-kernel inet_dist_use_interface {127,0,0,1}',
      // Its syslog client binds a socket even when nothing logs to it.
      '-syslog protocol {rfc3164,udp,[{ip,{127,0,0,1}}]}',
      // No busy waiting.
      '+sbwt none +sbwtdcpu none +sbwtdio none',
    ].join(' '),
    RABBITMQ_NODENAME: 'logspool@localhost',
    RABBITMQ_DIST_PORT: nodePort,
    RABBITMQ_CONF_ENV_FILE: `${folder}/env.conf`,
    RABBITMQ_CONFIG_FILE: `${folder}/rabbitmq.conf`,
    RABBITMQ_ADVANCED_CONFIG_FILE: `${folder}/advanced.config`,
    RABBITMQ_ENABLED_PLUGINS_FILE: `${folder}/plugins`,
    RABBITMQ_MNESIA_BASE: `${folder}/data`,
    RABBITMQ_LOG_BASE: `${folder}/log`,
  };
  await daemon('epmd', [], { env, probe: () => listens(epmdPort) }).start();
  const server = daemon('/usr/lib/rabbitmq/bin/rabbitmq-server', [], {
    env,
    cwd: folder,
    probe: () => Promise.all([listens(amqpPort), listens(adminPort)]),
  });
  await server.start();
  const admin = (...args) =>
    output('rabbitmqadmin', ['-H', '127.0.0.1', '-P', `${adminPort}`, '-f', 'raw_json', ...args], {
      env,
    });
  const read = async (queue) =>
    JSON.parse(await admin('get', `queue=${queue}`, 'count=100000', 'ackmode=ack_requeue_true'));
  const control = (...args) => output('/usr/lib/rabbitmq/bin/rabbitmqctl', args, { env });
  return { ...server, url: `amqp://127.0.0.1:${amqpPort}`, tlsPort, admin, control, read };
}
