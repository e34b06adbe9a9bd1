import type * as Amqp from 'amqplib';
import { checkType, invalid } from '../../options/check.js';
import {
  type Delivery,
  type Destination,
  destinationBase,
  type DestinationOptions,
} from '../delivery/destination.js';
import { explainMissing } from './explain-missing.js';
import { cutToBytes, formatBare } from './format.js';
import { toUrl } from './server-options.js';

/** The options of `amqpDestination`. With no `layout`, a message is the record's JSON. */
export interface AmqpOptions extends DestinationOptions {
  /** `amqp://user:password@host/vhost`, or `amqps://`. */
  url: string;
  /** Made as a durable queue if it is missing. The default is `logspool`. */
  queue?: string;
  /** In place of `queue`: made as a durable topic exchange if it is missing. The key is `LEVEL.logger`. */
  exchange?: string;
}

const CONNECT_TIMEOUT_MS = 10_000;
const HEARTBEAT_SECONDS = 30;

/** AMQP's short strings hold 255 bytes. */
const short = (text: string): string => cutToBytes(text, 255);

/** A queue that is there is used as it is, since declaring it with other arguments is an error. */
async function declare(
  connection: Amqp.ChannelModel,
  queue: string,
  exchange: string | undefined,
): Promise<void> {
  const newChannel = async (): Promise<Amqp.Channel> =>
    (await connection.createChannel()).on('error', () => {});
  let channel = await newChannel();
  try {
    await (exchange ? channel.checkExchange(exchange) : channel.checkQueue(queue));
  } catch {
    channel = await newChannel();
    await (exchange
      ? channel.assertExchange(exchange, 'topic', { durable: true })
      : channel.assertQueue(queue, { durable: true }));
  }
  await channel.close();
}

/** Persistent messages with publisher confirms, for log4j's JMSAppender. Needs `amqplib`. */
export function amqpDestination(options: AmqpOptions): Destination {
  const base = destinationBase('amqp', options, 'url queue exchange');
  const { queue = 'logspool', exchange, layout } = options;
  const url = toUrl('amqp.url', options.url, 'amqp', 'amqps');
  checkType('amqp.queue', queue, 'string');
  checkType('amqp.exchange', exchange, 'string');
  if (exchange && options.queue) invalid('amqp.exchange', exchange, 'given with no queue');
  if (!url.searchParams.has('heartbeat')) url.searchParams.set('heartbeat', `${HEARTBEAT_SECONDS}`);
  let client: typeof Amqp;
  let connection: Amqp.ChannelModel | undefined;
  let channel: Amqp.ConfirmChannel | undefined;
  let isReturned = false;

  async function connect(): Promise<Amqp.ConfirmChannel> {
    connection = await client.connect(url.href, { timeout: CONNECT_TIMEOUT_MS });
    // A lost connection also fails what waits on it, and the next write.
    connection.on('error', () => {});
    await declare(connection, queue, exchange);
    return (await connection.createConfirmChannel())
      .on('error', () => {})
      .on('return', () => (isReturned = true));
  }

  async function disconnect(): Promise<void> {
    const old = connection;
    connection = channel = undefined;
    await old?.close().catch(() => {});
  }

  function publish({ record, event }: Delivery, body: string): Promise<void> {
    const properties = {
      persistent: true,
      // A topic with no subscriber is as it should be; a queue that was deleted is not.
      mandatory: !exchange,
      messageId: short(record.id),
      timestamp: Math.max(Math.floor(event.time / 1000), 0),
      contentType: !layout || layout.wireFormat ? 'application/json' : 'text/plain',
      appId: 'logspool',
      headers: { level: record.level, logger: short(record.logger), session: record.session },
    };
    const key = exchange ? short(`${record.level}.${record.logger}`) : queue;
    return new Promise((resolve, reject) => {
      channel!.publish(exchange ?? '', key, Buffer.from(body), properties, (error: unknown) =>
        error ? reject(error) : resolve(),
      );
    });
  }

  return {
    ...base,
    async open() {
      client = await import(/* webpackIgnore: true */ 'amqplib').catch(explainMissing('amqplib'));
    },
    async write(deliveries) {
      const bodies = deliveries.map((delivery) => formatBare(layout, delivery));
      try {
        channel ??= await connect();
        isReturned = false;
        await Promise.all(deliveries.map((delivery, index) => publish(delivery, bodies[index]!)));
        if (isReturned) throw new Error(`the queue ${queue} is gone`);
      } catch (error) {
        void disconnect();
        throw error;
      }
    },
    close: disconnect,
  };
}
