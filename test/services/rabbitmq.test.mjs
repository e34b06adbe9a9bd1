import amqp from 'amqplib';
import { expect, onTestFinished, test } from 'vitest';
import { amqpDestination } from '../../dist/collector/index.js';
import { patternLayout } from '../../dist/index.js';
import { selfSignedCertificate, trusting } from '../support/certificate.mjs';
import { mountAppender, withPattern } from '../support/collector-log4j.mjs';
import {
  asSent,
  healthOf,
  ids,
  mountCollector,
  record,
  records,
  startCollect,
  tempFolder,
} from '../support/collector.mjs';
import { caughtUp, sendThroughOutages } from './outage.mjs';
import { startRabbitMq } from './servers/rabbitmq.mjs';

// One test, since a broker takes long to start.
test('RabbitMQ gets every record through outages, full queues, alarms, topics and TLS', async () => {
  const certificate = selfSignedCertificate();
  const server = await startRabbitMq(certificate);
  await checkFullQueue(server);
  await checkOversizedMessage(server);
  await checkDeniedKey(server);
  await checkAlarm(server);
  await checkLoginOverTls(server, certificate);
  await checkOutagesAndRoutes(server);
});

const idsIn = async (server, queue) =>
  (await server.read(queue)).map(({ properties }) => properties.message_id);

async function addUser(server, name, password) {
  const rights = ['configure=.*', 'write=.*', 'read=.*'];
  await server.admin('declare', 'user', `name=${name}`, `password=${password}`, 'tags=');
  await server.admin('declare', 'permission', 'vhost=/', `user=${name}`, ...rights);
}

/** Only what the queue refused is sent again, and none of it is given up. */
async function checkFullQueue({ url }) {
  const connection = await amqp.connect(url);
  onTestFinished(() => connection.close().catch(() => {}));
  const channel = await connection.on('error', () => {}).createChannel();
  await channel.assertQueue('small', {
    maxLength: 40,
    arguments: { 'x-overflow': 'reject-publish' },
  });
  const collector = await mountCollector({
    destinations: [amqpDestination({ url, queue: 'small' })],
  });
  await collector.post(records(0, 150));
  await expect.poll(async () => (await healthOf(collector)).reasons?.amqp).toMatch(/queue full/);
  const got = [];
  await channel.consume('small', ({ properties }) => got.push(properties.messageId), {
    noAck: true,
  });
  await caughtUp(collector, 'amqp');
  await expect.poll(() => got.toSorted()).toEqual(ids(records(0, 150)).sort());
  await Promise.all([connection.close(), collector.close()]);
}

async function checkOversizedMessage(server) {
  const collector = await mountCollector({
    destinations: [amqpDestination({ url: server.url, queue: 'sizes' })],
  });
  const large = record(900, { message: 'x'.repeat(200_000) });
  await collector.post([...records(0, 20), large, ...records(20, 40)]);
  await caughtUp(collector, 'amqp');
  expect(await idsIn(server, 'sizes')).toEqual(ids(records(0, 40)));
  expect(collector.reports).toEqual([expect.stringMatching(/skipped record w:900.*size/)]);
  await collector.close();
}

async function checkDeniedKey(server) {
  await addUser(server, 'bo', 'secret');
  await server.admin('declare', 'exchange', 'name=guarded', 'type=topic');
  await server.admin('declare', 'queue', 'name=guarded');
  await server.admin(
    'declare',
    'binding',
    'source=guarded',
    'destination=guarded',
    'routing_key=#',
  );
  await server.control('set_topic_permissions', 'bo', 'guarded', '^INFO', '.*');
  const url = `amqp://bo:secret@${new URL(server.url).host}`;
  const collector = await mountCollector({
    destinations: [amqpDestination({ url, exchange: 'guarded' })],
  });
  await collector.post([record(900, { level: 'DEBUG' }), ...records(0, 20)]);
  await expect.poll(() => collector.reports.at(-1)).toMatch(/refuses.*w:900.*ACCESS.REFUSED/);
  expect((await idsIn(server, 'guarded')).sort()).toEqual(ids(records(0, 20)).sort());
  await collector.close();
}

async function checkAlarm(server) {
  const collector = await mountCollector({
    dir: undefined,
    destinations: [amqpDestination({ url: server.url, queue: 'alarm' })],
  });
  expect((await collector.post(records(0, 5))).status).toBe(200);
  await server.control('set_disk_free_limit', '1000000GB');
  const sent = records(0, 5);
  const sendMore = async () => {
    sent.push(record(sent.length));
    return (await collector.post(sent)).status;
  };
  await expect.poll(sendMore).toBe(503);
  expect((await healthOf(collector)).reasons.amqp).toMatch(/blocked.*disk/);
  await server.control('set_disk_free_limit', '1MB');
  await expect.poll(sendMore).toBe(200);
  expect(await idsIn(server, 'alarm')).toEqual(ids(sent));
  await collector.close();
}

async function checkLoginOverTls(server, certificate) {
  const password = 'pässwörd ☃@:/%';
  await addUser(server, 'zoë', password);
  const url = `amqps://zoë:${encodeURIComponent(password)}@127.0.0.1:${server.tlsPort}`;
  const flags = ['--dir', tempFolder(), '--amqp', url, '--amqp-queue', 'secure'];
  const wary = await startCollect(flags);
  await wary.post([record(1, { app: { name: 'shop', version: '1.2.0' } })]);
  await expect.poll(() => wary.stderr).toMatch('self-signed certificate');
  await wary.stop();
  const collect = await startCollect(flags, trusting(certificate));
  await caughtUp(collect, 'amqp');
  expect(await server.read('secure')).toMatchObject([
    { properties: { message_id: 'w:1', headers: { app: 'shop', version: '1.2.0' } } },
  ]);
  await collect.stop();
}

async function checkOutagesAndRoutes(server) {
  const payloads = async (queue) => (await server.read(queue)).map(({ payload }) => payload);
  const recordsIn = async (queue) =>
    (await payloads(queue)).map((text) => asSent(JSON.parse(text)));
  const { collect, sent } = await sendThroughOutages('amqp', [server.url], server);
  const byId = new Map(
    (await server.read('logspool')).map((message) => [message.properties.message_id, message]),
  );
  expect([...byId.values()].map(({ payload }) => asSent(JSON.parse(payload)))).toEqual(sent);
  expect(byId.get('w:0').properties).toMatchObject({
    delivery_mode: 2,
    content_type: 'application/json',
    headers: { level: 'ERROR', session: 's1' },
  });

  await server.admin('delete', 'queue', 'name=logspool');
  await collect.post([record(9000)]);
  await caughtUp(collect, 'amqp');
  expect(await recordsIn('logspool')).toEqual([record(9000)]);

  const topic = amqpDestination({
    url: server.url,
    exchange: 'logs',
    layout: patternLayout('%p %m%n'),
  });
  const { post } = await mountCollector({ dir: undefined, destinations: [topic] });
  await post([record(1)]);
  await server.admin('declare', 'queue', 'name=errors');
  await server.admin(
    'declare',
    'binding',
    'source=logs',
    'destination=errors',
    'routing_key=ERROR.#',
  );
  await post([record(2), record(3, { level: 'ERROR', logger: 'é'.repeat(500) })]);
  expect(await payloads('errors')).toEqual(['ERROR record 3']);

  await addUser(server, 'ann', 'p@ss:/%');
  const login = { ProviderURL: server.url, UserName: 'ann', Password: 'p@ss:/%' };
  for (const [className, options] of [
    ['JMSAppender', { TopicBindingName: 'logs', ...withPattern('%m by JMS') }],
    ['JMSQueueAppender', { QueueBindingName: 'jms' }],
  ]) {
    const jms = await mountAppender(`net.${className}`, { ...login, ...options });
    expect((await jms.post([record(4, { level: 'ERROR' })])).status).toBe(200);
  }
  expect(await payloads('errors')).toEqual(['ERROR record 3', 'record 4 by JMS']);
  expect(await recordsIn('jms')).toEqual([record(4, { level: 'ERROR' })]);
}
