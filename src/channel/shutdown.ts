import { configureSpool } from '../loggers/configure.js';
import { reportDrops } from '../loggers/drops.js';
import { defaultSpool, type Spool } from '../loggers/spool.js';
import { currentChannel } from './contract.js';
import { unlessNoEngine } from './unless-no-engine.js';

/**
 * Closes every appender, commits what was logged, tries once to ship it and ends the worker.
 * Nothing is logged until the next `configure`.
 */
export function shutdown(): Promise<void> {
  return shutDownSpool(defaultSpool());
}

/** `shutdown`, for any instance. */
export async function shutDownSpool(spool: Spool): Promise<void> {
  reportDrops(spool);
  const flushed = [...spool.appenders].map(async (appender) => appender.flush?.());
  configureSpool(spool, { ...spool.configuration, root: {}, loggers: {}, threshold: 'off' });
  const { configuration } = spool;
  const channel = currentChannel(spool);
  // What the server doesn't take now stays stored for the next visit.
  const tried = Promise.allSettled([
    ...flushed,
    channel?.outbox.flush().then(() => channel.connection.call((engine) => engine.ship())),
  ]);
  await unlessNoEngine(channel, tried);
  // A `configure` in the meantime is using the channel.
  if (!channel || spool.configuration !== configuration) return;
  spool.channel = undefined;
  await channel.close();
}
