import { configure } from '../loggers/configure.js';
import { reportDrops } from '../loggers/drops.js';
import { shared } from '../loggers/spool.js';
import { currentChannel } from './contract.js';
import { unlessNoEngine } from './unless-no-engine.js';

/**
 * Closes every appender, commits what was logged, tries once to ship it and ends the worker.
 * Nothing is logged until the next `configure`.
 */
export async function shutdown(): Promise<void> {
  const state = shared();
  reportDrops();
  const flushed = [...state.appenders].map(async (appender) => appender.flush?.());
  configure({ ...state.configuration, root: {}, loggers: {}, threshold: 'off' });
  const { configuration } = state;
  const channel = currentChannel();
  // What the server doesn't take now stays stored for the next visit.
  const tried = Promise.allSettled([
    ...flushed,
    channel?.outbox.flush().then(() => channel.connection.call((engine) => engine.ship())),
  ]);
  await unlessNoEngine(channel, tried);
  // A `configure` in the meantime is using the channel.
  if (!channel || state.configuration !== configuration) return;
  state.channel = undefined;
  await channel.close();
}
