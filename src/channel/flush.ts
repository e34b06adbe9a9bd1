import type { FlushOptions } from '../loggers/appender.js';
import { logHeldBack } from '../loggers/drops.js';
import { defaultSpool, type Spool } from '../loggers/spool.js';
import { checkKeys } from '../options/check.js';
import { outsideZone } from '../platform/outside-zone.js';
import { request } from './connection/request.js';
import { currentChannel, ownChannel, type SharedChannel } from './contract.js';
import { unlessNoEngine } from './unless-no-engine.js';

async function flushChannel(channel: SharedChannel, { ship }: FlushOptions): Promise<void> {
  await channel.outbox.flush();
  if (!ship) return;
  await channel.recover();
  channel.status = await request(channel.connection, (engine) => engine.ship());
}

/**
 * Resolves when all that was logged before it is committed. With `{ ship: true }` it also waits for
 * the server's answer. Rejects when records have to wait for another try.
 */
export function flush(options?: FlushOptions): Promise<void> {
  return flushSpool(defaultSpool(), options);
}

/** `flush`, for any instance. */
export function flushSpool(spool: Spool, options: FlushOptions = {}): Promise<void> {
  return outsideZone(async () => {
    checkKeys('flush', options, 'ship');
    logHeldBack(spool);
    await Promise.all([...spool.appenders].map((appender) => appender.flush?.()));
    for (const channel of [ownChannel(spool)?.earlier, currentChannel(spool)]) {
      if (channel) await unlessNoEngine(channel, flushChannel(channel, options));
    }
  });
}
