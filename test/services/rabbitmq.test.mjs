import { expect, test } from 'vitest';
import { amqpDestination } from '../../dist/collector/index.js';
import { patternLayout } from '../../dist/index.js';
import { mountAppender, withPattern } from '../support/collector-log4j.mjs';
import { mountCollector, record } from '../support/collector.mjs';
import { caughtUp, sendThroughOutages } from './outage.mjs';
import { startRabbitMq } from './servers/rabbitmq.mjs';

// One test, since a broker takes long to start.
test('RabbitMQ gets every record through outages, a deleted queue, a topic exchange and JMS appenders', async () => {
  const server = await startRabbitMq();
  const payloads = async (queue) => (await server.read(queue)).map(({ payload }) => payload);
  const { collect, sent } = await sendThroughOutages('amqp', [server.url], server);
  const byId = new Map(
    (await server.read('logspool')).map((message) => [message.properties.message_id, message]),
  );
  expect([...byId.values()].map(({ payload }) => JSON.parse(payload))).toEqual(sent);
  expect(byId.get('w:0').properties).toMatchObject({
    delivery_mode: 2,
    content_type: 'application/json',
    headers: { level: 'ERROR', session: 's1' },
  });

  await server.admin('delete', 'queue', 'name=logspool');
  await collect.post([record(9000)]);
  await caughtUp(collect, 'amqp');
  expect(await payloads('logspool')).toEqual([JSON.stringify(record(9000))]);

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

  await server.admin('declare', 'user', 'name=ann', 'password=p@ss:/%', 'tags=');
  await server.admin(
    'declare',
    'permission',
    'vhost=/',
    'user=ann',
    'configure=.*',
    'write=.*',
    'read=.*',
  );
  const login = { ProviderURL: server.url, UserName: 'ann', Password: 'p@ss:/%' };
  for (const [className, options] of [
    ['JMSAppender', { TopicBindingName: 'logs', ...withPattern('%m by JMS') }],
    ['JMSQueueAppender', { QueueBindingName: 'jms' }],
  ]) {
    const jms = await mountAppender(`net.${className}`, { ...login, ...options });
    expect((await jms.post([record(4, { level: 'ERROR' })])).status).toBe(200);
  }
  expect(await payloads('errors')).toEqual(['ERROR record 3', 'record 4 by JMS']);
  expect(await payloads('jms')).toEqual([JSON.stringify(record(4, { level: 'ERROR' }))]);
});
