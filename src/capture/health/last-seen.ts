import { ownChannel } from '../../channel/contract.js';
import type { Spool } from '../../loggers/spool.js';
import type { Mark } from './mark.js';
import { isSameTab } from './report-death.js';

/** When the mark's page last showed life. It may have logged after it last renewed the mark. */
export async function lastSeenOf(spool: Spool, mark: Mark): Promise<number> {
  const asked = ownChannel(spool)?.connection.call((engine) => engine.summaries());
  const summaries = (await asked?.catch(() => [])) ?? [];
  // After a reload the session goes on, with this page's records.
  const before = isSameTab(spool, mark) ? performance.timeOrigin : Infinity;
  let { lastSeen } = mark;
  for (const [session, , lastTime] of summaries.flatMap(({ spans }) => spans)) {
    if (session === mark.session && lastTime < before) lastSeen = Math.max(lastSeen, lastTime);
  }
  return lastSeen;
}
