import type * as Amqp from 'amqplib';
import { checkType, invalid } from '../../../options/check.js';
import type { Layout } from '../../../record/layout.js';
import {
  type Delivery,
  type Destination,
  destinationBase,
  type DestinationOptions,
  PartlyWrittenError,
} from '../../delivery/destination.js';
import { explainMissing } from '../explain-missing.js';
import { cutToBytes, formatBare } from '../format.js';
import { toUrl } from '../server-options.js';
import { type Message, Publisher, type Route } from './publisher.js';

/** The options of `amqpDestination`. With no `layout`, a message is the record's JSON. */
export interface AmqpOptions extends DestinationOptions {
  /** `amqp://user:password@host/vhost`, or `amqps://`. */
  url: string;
  /** Made as a durable queue if it is missing. The default is `logspool`. */
  queue?: string;
  /** In place of `queue`: made as a durable topic exchange if it is missing. The key is `LEVEL.logger`. */
  exchange?: string;
}

const HEARTBEAT_SECONDS = 30;
/** How many messages may await their confirmation. A queue that takes none of them gets no more. */
const WINDOW = 500;

/** AMQP's short strings hold 255 bytes. */
const short = (text: string): string => cutToBytes(text, 255);

function toMessage(delivery: Delivery, layout: Layout | undefined, route: Route): Message {
  const { id, level, logger, session } = delivery.record;
  const { time, app, browser } = delivery.event;
  const origin = Object.entries({ app: app?.name, version: app?.version, browser }).flatMap(
    ([name, value]) => (value === undefined ? [] : [[name, short(value)]]),
  );
  return {
    key: route.exchange ? short(`${level}.${logger}`) : route.queue,
    body: Buffer.from(formatBare(layout, delivery)),
    properties: {
      persistent: true,
      // A topic with no subscriber is as it should be; a queue that was deleted is not.
      mandatory: !route.exchange,
      messageId: short(id),
      timestamp: Math.max(Math.floor(time / 1000), 0),
      contentType: !layout || layout.wireFormat ? 'application/json' : 'text/plain',
      appId: 'logspool',
      headers: { level, logger: short(logger), session, ...Object.fromEntries(origin) },
    },
  };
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
  const route = { queue, exchange };
  /** By id. A blocked broker reads these once it is free, so they must not be sent again. */
  const unanswered = new Map<string, Promise<boolean>>();
  let client: typeof Amqp;
  let current: Publisher | undefined;

  async function connected(): Promise<Publisher> {
    if (current?.fault) {
      void current.close();
      current = undefined;
    }
    current ??= await Publisher.connect(client, url, route);
    return current;
  }

  /** Gives those that the broker has confirmed. Rejects as soon as it blocks. */
  async function publishAll(publisher: Publisher, deliveries: Delivery[]): Promise<Delivery[]> {
    if (publisher.blockage) throw publisher.blockage;
    const messages = new Map(
      deliveries.map((delivery) => [delivery.record.id, toMessage(delivery, layout, route)]),
    );
    for (const [id, message] of messages) {
      if (!unanswered.has(id)) unanswered.set(id, publisher.publish(message));
    }
    const answers = await new Promise<(boolean | undefined)[]>((resolve, reject) => {
      publisher.onBlocked = () => reject(publisher.blockage);
      void Promise.all(deliveries.map(({ record }) => unanswered.get(record.id))).then(resolve);
    });
    for (const id of messages.keys()) unanswered.delete(id);
    return deliveries.filter((_, index) => answers[index]);
  }

  return {
    ...base,
    async open() {
      client = await import(/* webpackIgnore: true */ 'amqplib').catch(explainMissing('amqplib'));
    },
    async write(deliveries) {
      const publisher = await connected();
      const written: Delivery[] = [];
      try {
        for (let start = 0; start < deliveries.length; start += WINDOW) {
          const confirmed = await publishAll(publisher, deliveries.slice(start, start + WINDOW));
          written.push(...confirmed);
          if (!confirmed.length || publisher.fault) break;
        }
        if (written.length === deliveries.length) return;
        // A queue that is full now and then takes some and refuses others, which is no proof.
        throw publisher.fault ?? new Error('the broker turns messages away; is a queue full?');
      } catch (error) {
        throw new PartlyWrittenError(written, error);
      }
    },
    close: async () => current?.close(),
  };
}
