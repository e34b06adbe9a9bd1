import type { FlushOptions } from '../loggers/appender.js';
import { logHeldBack } from '../loggers/drops.js';
import { defaultSpool, type Spool } from '../loggers/spool.js';
import { checkKeys } from '../options/check.js';
import { outsideZone } from '../platform/outside-zone.js';
import { within } from '../platform/within.js';
import type { LogSpec } from '../protocol/messages.js';
import { request } from './connection/request.js';
import { type Channel, frontOf } from './contract.js';
import { isBrowser } from './is-browser.js';
import { withChannel } from './with-channel.js';

/** As a rule a lost database is back by then. */
const DATABASE_WAIT_MS = 3000;

const NO_DATABASE =
  'logspool: IndexedDB is failing, so the records are only in memory until it is back';
const NO_BROWSER =
  'logspool: flush({ ship: true }) has sent nothing, since only a browser stores and ships. On a server, write JSON lines to the standard output with writerAppender((line) => process.stdout.write(line)), and call flush()';

const shipsAll = ({ ship, consent }: LogSpec): boolean =>
  !!ship && !consent && ship.level === undefined && ship.sample === undefined;

async function flushChannel(channel: Channel, { ship }: FlushOptions): Promise<void> {
  const { outbox, queue, connection } = channel;
  const committed = outbox.flush();
  const through = queue.lastNumber;
  await committed;
  if (ship) {
    channel.recover();
    channel.status = await request(connection, (engine) => engine.ship());
  }
  // A record is safe in the database or on the server, and not in memory.
  const isUnsafe = queue
    .awaitingDatabase()
    .flatMap(({ number, parts }) => (number <= through ? parts : []))
    .some(({ log, chunk }) => chunk && !(ship && shipsAll(log)));
  if (!isUnsafe) return;
  await within(DATABASE_WAIT_MS, queue.drained(through, true)).catch(() => {
    throw new Error(NO_DATABASE);
  });
}

/** Has the captures and the appenders pass on what they hold. */
export function flushAppenders(spool: Spool): Promise<unknown>[] {
  logHeldBack(spool);
  return [...spool.appenders].map(async (appender) => appender.flush?.());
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
    await Promise.all(flushAppenders(spool));
    if (options.ship && !isBrowser()) throw new Error(NO_BROWSER);
    const front = frontOf(spool);
    if (front) await withChannel(front, (channel) => flushChannel(channel, options));
  });
}
