import { createSocket } from 'node:dgram';
import { lookup } from 'node:dns/promises';
import { once } from 'node:events';
import { connect, isIP, type Socket } from 'node:net';
import { setTimeout as sleep } from 'node:timers/promises';
import { connect as connectTls, type SecureContext } from 'node:tls';

const TIMEOUT_MS = 30_000;
/** A receiver's buffer overflows without a word, so datagrams go in short bursts. */
const BURST = { bytes: 32_768, datagrams: 32, pauseMs: 4 };
/** For "port unreachable" to come back. */
const REFUSAL_WAIT_MS = 50;

export interface Address {
  host: string;
  port: number;
}

/** The ways to tell messages apart in a stream, as in RFC 6587. A message holds no newline. */
export const FRAMINGS = {
  length: (message: Buffer): Buffer[] => [Buffer.from(`${message.length} `), message],
  newline: (message: Buffer): Buffer[] => [message, Buffer.from('\n')],
};

function openSocket({ host, port }: Address, secureContext: SecureContext | undefined): Socket {
  if (!secureContext) return connect({ host, port });
  return connectTls({ host, port, secureContext, servername: isIP(host) ? undefined : host });
}

/**
 * Syslog has no acknowledgement, but a server closes its end once it has read ours, and resets a
 * connection that it leaves unread. So each batch has a connection of its own.
 */
export function sendOverTcp(address: Address, bytes: Buffer, tls?: SecureContext): Promise<void> {
  return new Promise((resolve, reject) => {
    const socket = openSocket(address, tls);
    socket.setTimeout(TIMEOUT_MS, () => socket.destroy(new Error('the server does not answer')));
    socket.on('error', reject).on('close', () => resolve());
    socket.on('end', () => {
      if (!socket.writableFinished) socket.destroy(new Error('the server hung up'));
    });
    socket.resume().once(tls ? 'secureConnect' : 'connect', () => socket.end(bytes));
  });
}

/** A connected socket hears that nothing listens, where the network passes that on. */
export async function sendOverUdp({ host, port }: Address, messages: Buffer[]): Promise<void> {
  // IPv4 first, as log4j does: `localhost` may also be ::1, where few daemons listen.
  const { address, family } = await lookup(host, 4).catch(() => lookup(host));
  const socket = createSocket(family === 6 ? 'udp6' : 'udp4');
  let refusal: Error | null | undefined;
  const hear = (error: Error | null): void => {
    refusal ??= error;
  };
  socket.on('error', hear);
  try {
    socket.connect(port, address);
    await once(socket, 'connect');
    let load = 0;
    for (const message of messages) {
      socket.send(message, hear);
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
