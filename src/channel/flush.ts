import type { FlushOptions } from '../loggers/appender.js';
import { reportDrops } from '../loggers/drops.js';
import { defaultSpool, type Spool } from '../loggers/spool.js';
import { checkKeys } from '../options/check.js';
import { type Channel, currentChannel } from './contract.js';
import { unlessNoEngine } from './unless-no-engine.js';

async function flushChannel(channel: Channel, { ship }: FlushOptions): Promise<void> {
  await channel.outbox.flush();
  if (!ship) return;
  await channel.recover();
  channel.status = await channel.connection.call((engine) => engine.ship());
}

/**
 * Resolves when all that was logged before it is committed. With `{ ship: true }` it also waits for
 * the server's answer. Rejects when records have to wait for another try.
 */
export function flush(options?: FlushOptions): Promise<void> {
  return flushSpool(defaultSpool(), options);
}

/** `flush`, for any instance. */
export async function flushSpool(spool: Spool, options: FlushOptions = {}): Promise<void> {
  checkKeys('flush', options, 'ship');
  reportDrops(spool);
  await Promise.all([...spool.appenders].map((appender) => appender.flush?.()));
  const channel = currentChannel(spool);
  if (channel) await unlessNoEngine(channel, flushChannel(channel, options));
}
