import { configureSpool } from '../loggers/configure.js';
import { logHeldBack } from '../loggers/drops.js';
import { defaultSpool, type Spool } from '../loggers/spool.js';
import { outsideZone } from '../platform/outside-zone.js';
import { request } from './connection/request.js';
import { currentChannel, ownChannel } from './contract.js';
import { unlessNoEngine } from './unless-no-engine.js';

/**
 * Closes every appender, commits what was logged, tries once to ship it and ends the worker.
 * Nothing is logged until the next `configure`.
 */
export function shutdown(): Promise<void> {
  return shutDownSpool(defaultSpool());
}

/** `shutdown`, for any instance. */
export function shutDownSpool(spool: Spool): Promise<void> {
  return outsideZone(() => shutDown(spool));
}

async function shutDown(spool: Spool): Promise<void> {
  logHeldBack(spool);
  const flushed = [...spool.appenders].map(async (appender) => appender.flush?.());
  const closeAppenders = (): void =>
    configureSpool(spool, { ...spool.configuration, root: {}, loggers: {}, threshold: 'off' });
  const shipping = ownChannel(spool)?.shipping;
  if (shipping) shipping.keepingLogs(closeAppenders);
  else closeAppenders();
  const { configuration } = spool;
  const channel = currentChannel(spool);
  // What the server doesn't take now stays stored for the next visit.
  const tried = Promise.allSettled([
    ...flushed,
    channel?.outbox.flush().then(() => request(channel.connection, (engine) => engine.ship())),
  ]);
  await unlessNoEngine(channel, tried);
  // A `configure` in the meantime is using the channel.
  if (!channel || spool.configuration !== configuration) return;
  spool.channel = undefined;
  await unlessNoEngine(channel, channel.close());
}
