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
/** How many messages may await their confirmation. */
const WINDOW = 1000;
/** A few may be too large for the queue. This many say that it is full. */
const MAX_REFUSED_A_WRITE = 50;

interface Outgoing {
  delivery: Delivery;
  message: Message;
}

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
  let largestConfirmedBytes = 0;

  async function connected(): Promise<Publisher> {
    if (current?.fault) {
      void current.close();
      current = undefined;
    }
    current ??= await Publisher.connect(client, url, route);
    return current;
  }

  /** Gives those that the broker has confirmed. Rejects as soon as it blocks. */
  async function publishAll(publisher: Publisher, window: Outgoing[]): Promise<Outgoing[]> {
    if (publisher.blockage) throw publisher.blockage;
    const pending = window.map(({ delivery, message }) => {
      const answer = unanswered.get(delivery.record.id) ?? publisher.publish(message);
      unanswered.set(delivery.record.id, answer);
      return answer;
    });
    const answers = await new Promise<boolean[]>((resolve, reject) => {
      publisher.onBlocked = () => reject(publisher.blockage);
      void Promise.all(pending).then(resolve);
    });
    for (const { delivery } of window) unanswered.delete(delivery.record.id);
    return window.filter((_, index) => answers[index]);
  }

  /**
   * A message that is too large closes the channel, and the answers for those before it are lost.
   * So one that is larger than any that has passed goes alone.
   */
  function takeWindow(rest: Outgoing[]): Outgoing[] {
    const window = rest.slice(0, WINDOW);
    const untried = window.findIndex(({ message }) => message.body.length > largestConfirmedBytes);
    return rest.splice(0, untried < 0 ? WINDOW : Math.max(untried, 1));
  }

  async function send(rest: Outgoing[], written: Delivery[]): Promise<void> {
    const publisher = await connected();
    let refusedCount = 0;
    while (rest.length && refusedCount < MAX_REFUSED_A_WRITE && !publisher.fault) {
      const window = takeWindow(rest);
      const confirmed = await publishAll(publisher, window);
      for (const { delivery, message } of confirmed) {
        written.push(delivery);
        largestConfirmedBytes = Math.max(largestConfirmedBytes, message.body.length);
      }
      refusedCount += window.length - confirmed.length;
    }
    if (!refusedCount && !rest.length) return;
    // A queue that is full now and then takes some and refuses others, so this is never a refusal.
    throw publisher.fault ?? new Error('the broker turns messages away; is a queue full?');
  }

  return {
    ...base,
    async open() {
      client = await import(/* webpackIgnore: true */ 'amqplib').catch(explainMissing('amqplib'));
    },
    async write(deliveries) {
      const outgoing = deliveries.map((delivery) => ({
        delivery,
        message: toMessage(delivery, layout, route),
      }));
      const written: Delivery[] = [];
      await send(outgoing, written).catch((error: unknown) => {
        // The broker may have closed the channel over one message, such as for its routing key.
        const mayBeOneMessage = !written.length && current?.fault;
        throw mayBeOneMessage ? error : new PartlyWrittenError(written, error);
      });
    },
    close: async () => current?.close(),
  };
}
