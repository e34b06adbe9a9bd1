import { createSocket } from 'node:dgram';
import { lookup } from 'node:dns/promises';
import { once } from 'node:events';
import { connect } from 'node:net';
import { hostname as ownHostname } from 'node:os';
import { setTimeout as sleep } from 'node:timers/promises';
import { type ByteSize, checkType, invalid, toBytes } from '../../options/check.js';
import {
  type Destination,
  destinationBase,
  type DestinationOptions,
} from '../delivery/destination.js';
import { formatBare } from './format.js';
import { toUrl } from './server-options.js';
import { FACILITIES, syslogLayout, toSyslog } from './syslog-message.js';

/** The options of `syslogDestination`. */
export interface SyslogOptions extends DestinationOptions {
  /** `tcp://host:514` or `udp://host:514`. */
  url: string;
  /** Such as `user`, the default, or `local0`. */
  facility?: string;
  /** The default is `logspool`. */
  appName?: string;
  /** The default is this machine's. */
  hostname?: string;
  /** Longer messages are cut. The default is 8,000 bytes over TCP and 2,048 over UDP. */
  maxMessageSize?: ByteSize;
}

const DEFAULT_PORT = 514;
const TIMEOUT_MS = 30_000;
const MESSAGE_BYTES = { least: 1024, tcp: 8000, udp: 2048, mostOverUdp: 65_000 };
/** A receiver's buffer overflows without a word, so datagrams go in short bursts. */
const BURST = { bytes: 32_768, datagrams: 32, pauseMs: 4 };
/** For "port unreachable" to come back. */
const REFUSAL_WAIT_MS = 50;

/**
 * Syslog has no acknowledgement, but a server closes its end once it has read ours, and resets a
 * connection that it leaves unread. So each batch has a connection of its own.
 */
function sendOverTcp(host: string, port: number, messages: Buffer[]): Promise<void> {
  const frames = messages.flatMap((message) => [Buffer.from(`${message.length} `), message]);
  return new Promise((resolve, reject) => {
    const socket = connect({ host, port, timeout: TIMEOUT_MS });
    socket.on('timeout', () => socket.destroy(new Error('the server does not answer')));
    socket.on('error', reject).on('close', () => resolve());
    socket.on(
      'end',
      () => socket.writableFinished || socket.destroy(new Error('the server hung up')),
    );
    socket.resume().end(Buffer.concat(frames));
  });
}

/** A connected socket hears that nothing listens, where the network passes that on. */
async function sendOverUdp(host: string, port: number, messages: Buffer[]): Promise<void> {
  // IPv4 first, as log4j does: `localhost` may also be ::1, where few daemons listen.
  const { address, family } = await lookup(host, 4).catch(() => lookup(host));
  const socket = createSocket(family === 6 ? 'udp6' : 'udp4');
  let refusal: Error | null | undefined;
  socket.on('error', (error) => (refusal = error));
  try {
    socket.connect(port, address);
    await once(socket, 'connect');
    let load = 0;
    for (const message of messages) {
      socket.send(message, (error) => (refusal ??= error));
      load += Math.max(message.length / BURST.bytes, 1 / BURST.datagrams);
      if (load < 1) continue;
      load = 0;
      await sleep(BURST.pauseMs);
      if (refusal) throw refusal;
    }
    await sleep(REFUSAL_WAIT_MS);
    if (refusal) throw refusal;
  } finally {
    socket.close();
  }
}

/** RFC 5424 messages, for log4j's SyslogAppender. TCP is framed by length; UDP can lose messages. */
export function syslogDestination(options: SyslogOptions): Destination {
  const base = destinationBase('syslog', options, 'url facility appName hostname maxMessageSize');
  const {
    facility = 'user',
    appName = 'logspool',
    hostname = ownHostname(),
    layout = syslogLayout,
  } = options;
  const url = toUrl('syslog.url', options.url, 'tcp', 'udp');
  const isTcp = url.protocol === 'tcp:';
  checkType('syslog.appName', appName, 'string');
  checkType('syslog.hostname', hostname, 'string');
  const maxBytes = toBytes(
    'syslog.maxMessageSize',
    options.maxMessageSize ?? MESSAGE_BYTES[isTcp ? 'tcp' : 'udp'],
  );
  if (maxBytes < MESSAGE_BYTES.least || (!isTcp && maxBytes > MESSAGE_BYTES.mostOverUdp)) {
    invalid(
      'syslog.maxMessageSize',
      maxBytes,
      `${MESSAGE_BYTES.least} or more, and over UDP ${MESSAGE_BYTES.mostOverUdp} at most`,
    );
  }
  const origin = {
    facility: FACILITIES.indexOf(String(facility).toLowerCase()),
    appName,
    hostname,
    maxBytes,
  };
  if (origin.facility < 0) invalid('syslog.facility', facility, `one of ${FACILITIES.join(', ')}`);
  const host = url.hostname.replace(/^\[|\]$/g, '');
  if (!host) invalid('syslog.url', options.url, 'an address with a host');
  return {
    ...base,
    async write(deliveries) {
      const messages = deliveries.map((delivery) =>
        toSyslog(delivery, formatBare(layout, delivery), origin),
      );
      await (isTcp ? sendOverTcp : sendOverUdp)(host, Number(url.port || DEFAULT_PORT), messages);
    },
  };
}
