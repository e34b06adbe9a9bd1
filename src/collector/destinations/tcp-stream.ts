import { once } from 'node:events';
import { createServer, type Socket } from 'node:net';
import { harmless } from '../../layouts/harmless.js';
import { checkType, invalid } from '../../options/check.js';
import {
  type Destination,
  destinationBase,
  type DestinationOptions,
} from '../delivery/destination.js';
import { isLoopback, isSecret } from '../guards.js';
import { format } from './format.js';

/** The options of `tcpStreamDestination`. With no `layout`, clients get NDJSON. */
export interface TcpStreamOptions extends DestinationOptions {
  port: number;
  /** The default is 127.0.0.1. Any address beyond loopback needs a `token`. */
  host?: string;
  /** What a client must send as its first line. */
  token?: string;
}

const MAX_CLIENTS = 20;
const MAX_WAITING_BYTES = 32 << 20;
const MAX_GREETING_CHARS = 1000;
const TOKEN_TIMEOUT_MS = 30_000;

/** New records for whoever connects, for log4j's TelnetAppender and SocketHubAppender. */
export function tcpStreamDestination(options: TcpStreamOptions): Destination {
  const base = destinationBase('tcp', options, 'port host token');
  const { port, host = '127.0.0.1', token, layout } = options;
  if (!Number.isInteger(port) || port < 1 || port > 65535)
    invalid('tcp.port', port, 'a number from 1 to 65535');
  checkType('tcp.host', host, 'string');
  checkType('tcp.token', token, 'string');
  if (!token && !isLoopback(host))
    invalid('tcp.token', token, `set, since "${host}" can be reached from elsewhere`);
  const clients = new Set<Socket>();
  const readers = new Set<Socket>();

  function welcome(socket: Socket): void {
    clients.add(socket);
    const timer = setTimeout(
      () => readers.has(socket) || socket.destroy(),
      TOKEN_TIMEOUT_MS,
    ).unref();
    socket.on('error', () => {});
    socket.on('close', () => {
      clearTimeout(timer);
      clients.delete(socket);
      readers.delete(socket);
    });
    if (!token) readers.add(socket);
    let greeting = '';
    const hear = (text: string): void => {
      greeting += text;
      const [line = '', rest] = greeting.split(/\r?\n/);
      if (rest === undefined && line.length <= MAX_GREETING_CHARS) return;
      socket.off('data', hear).resume();
      // A web page can make a browser connect to any port of this machine.
      if (token ? isSecret(line, token) : !/^[A-Z]+ \//.test(line)) readers.add(socket);
      else socket.destroy();
    };
    socket.setEncoding('latin1').on('data', hear);
  }

  // `echo TOKEN | nc` ends its own half and goes on reading.
  const server = createServer({ allowHalfOpen: true, keepAlive: true }, welcome);
  server.maxConnections = MAX_CLIENTS;
  return {
    ...base,
    async open() {
      await once(server.listen(port, host), 'listening');
    },
    async write(deliveries) {
      if (!readers.size) return;
      const text = Buffer.from(
        harmless(deliveries.map((delivery) => format(layout, delivery)).join('')),
      );
      for (const socket of readers) {
        if (socket.writableLength > MAX_WAITING_BYTES) socket.destroy();
        else socket.write(text);
      }
    },
    async close() {
      server.close();
      for (const socket of clients) socket.unref().destroySoon();
    },
  };
}
