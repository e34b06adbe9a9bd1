import { unescape } from 'node:querystring';
import type * as Amqp from 'amqplib';
import { RefusedRecordError } from '../../delivery/destination.js';

const CONNECT_TIMEOUT_MS = 10_000;
/** The reply code with which a broker closes the channel over one message, such as one too large. */
const PRECONDITION_FAILED = 406;

/** Where messages go: to the exchange, if there is one, and else to the queue. */
export interface Route {
  queue: string;
  exchange: string | undefined;
}

export interface Message {
  key: string;
  body: Buffer;
  properties: Amqp.Options.Publish;
}

/** A queue that is there is used as it is, since declaring it with other arguments is an error. */
async function declare(connection: Amqp.ChannelModel, { queue, exchange }: Route): Promise<void> {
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

/** One connection to a broker, until it fails. */
export class Publisher {
  /** Why the broker has stopped reading, while it has. */
  blockage: Error | undefined;
  /** Why the connection is of no more use. */
  fault: Error | undefined;
  /** Hears that the broker has stopped reading. */
  onBlocked = (): void => {};

  private constructor(
    private readonly connection: Amqp.ChannelModel,
    private readonly channel: Amqp.ConfirmChannel,
    private readonly route: Route,
  ) {
    connection.on('blocked', (reason: string) => {
      this.blockage = new Error(`the broker has blocked publishers: ${reason}`);
      this.onBlocked();
    });
    connection.on('unblocked', () => {
      this.blockage = undefined;
    });
    connection.on('close', (error?: Error) => this.fail(error ?? new Error('the broker hung up')));
    channel.on('error', (error: Error & { code?: number }) =>
      this.fail(error.code === PRECONDITION_FAILED ? new RefusedRecordError(error.message) : error),
    );
    channel.on('return', () => this.fail(new Error(`the queue ${route.queue} is gone`)));
  }

  static async connect(client: typeof Amqp, url: URL, route: Route): Promise<Publisher> {
    // amqplib would read a URL's escapes as Latin-1.
    const hasLogin = url.username || url.password;
    const login =
      hasLogin && client.credentials.plain(unescape(url.username), unescape(url.password));
    const options = { timeout: CONNECT_TIMEOUT_MS, ...(login && { credentials: login }) };
    const connection = await client.connect(url.href, options);
    // A lost connection also fails what waits on it.
    connection.on('error', () => {});
    try {
      await declare(connection, route);
      return new Publisher(connection, await connection.createConfirmChannel(), route);
    } catch (error) {
      connection.close().catch(() => {});
      throw error;
    }
  }

  /** Resolves with whether the broker has made the message safe. */
  publish({ key, body, properties }: Message): Promise<boolean> {
    return new Promise((resolve) => {
      try {
        // A message that is returned is confirmed too, after the return.
        const onAnswer = (error: unknown): void => resolve(!error && !this.fault);
        this.channel.publish(this.route.exchange ?? '', key, body, properties, onAnswer);
      } catch (error) {
        this.fail(error as Error);
        resolve(false);
      }
    });
  }

  async close(): Promise<void> {
    await this.connection.close().catch(() => {});
  }

  private fail(error: Error): void {
    this.fault ??= error;
    this.blockage = undefined;
  }
}
