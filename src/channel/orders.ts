import { nodeOf, refreshHierarchy } from '../loggers/hierarchy.js';
import type { LoggerSettings, Spool } from '../loggers/spool.js';
import { currentVisit } from '../loggers/visit.js';
import { toLevel } from '../options/to-level.js';
import { attempt } from '../platform/attempt.js';
import type { Order } from '../protocol/messages.js';
import type { Level } from '../record/level.js';

/** The app's own levels, for when an order is withdrawn. `configure` makes new settings. */
const levelsBefore = new WeakMap<LoggerSettings, Level | undefined>();

function setLevel(spool: Spool, logger: string, name: string | null): void {
  const level = name === null ? undefined : toLevel(name);
  const { own } = nodeOf(spool, logger);
  if (!levelsBefore.has(own)) levelsBefore.set(own, own.level);
  own.level = level ?? levelsBefore.get(own);
  if (!level) levelsBefore.delete(own);
  refreshHierarchy(spool);
}

/** Carries out the collector's orders for this tab's session, and ignores those it can't read. */
export function obey(spool: Spool, orders: readonly Order[], roll: () => void): void {
  for (const order of orders) {
    attempt(() => {
      if (order.session !== currentVisit(spool).session) return;
      if (order.type === 'roll') roll();
      else if (order.type === 'level') setLevel(spool, order.logger, order.level);
    });
  }
}
