import { configureSpool } from '../loggers/configure.js';
import { defaultSpool, type Spool } from '../loggers/spool.js';
import { outsideZone } from '../platform/outside-zone.js';
import { request } from './connection/request.js';
import { frontOf } from './contract.js';
import { flushAppenders } from './flush.js';
import { withChannel } from './with-channel.js';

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

/** The logs that this closes go on being shipped. */
function closeAppenders(spool: Spool): void {
  const { onAppendersChanged } = spool;
  spool.onAppendersChanged = undefined;
  configureSpool(spool, { ...spool.configuration, root: {}, loggers: {}, threshold: 'off' });
  spool.onAppendersChanged = onAppendersChanged;
}

async function shutDown(spool: Spool): Promise<void> {
  const flushed = Promise.allSettled(flushAppenders(spool));
  closeAppenders(spool);
  const { configuration } = spool;
  const front = frontOf(spool);
  if (!front) return void (await flushed);

  // What the server doesn't take now stays stored for the next visit.
  await withChannel(front, ({ outbox, connection }) => {
    const shipped = outbox.flush().then(() => request(connection, (engine) => engine.ship()));
    return Promise.allSettled([flushed, shipped]);
  });
  // A `configure` in the meantime is using the channel.
  if (spool.configuration !== configuration) return;
  spool.front = undefined;
  await withChannel(front, ({ queue, connection }) => {
    // What a lost database hasn't got would end with the worker.
    if (front.choice?.consent !== 'none') front.rescue.save(queue.batches());
    front.life.abort();
    front.rescue.close();
    return connection.close();
  });
}
