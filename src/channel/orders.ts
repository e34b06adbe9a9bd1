import { type LoggerSettings, nodeOf, refreshHierarchy } from '../loggers/hierarchy.js';
import { type Level, toLevel } from '../record/level.js';
import { attempt } from '../loggers/trouble.js';
import { currentVisit } from '../loggers/visit.js';
import type { Order } from '../protocol/messages.js';

/** The app's own levels, for when an order is withdrawn. `configure` makes new settings. */
const levelsBefore = new WeakMap<LoggerSettings, Level | undefined>();

function setLevel(logger: string, name: string | null): void {
  const level = name === null ? undefined : toLevel(name);
  const { own } = nodeOf(logger);
  if (!levelsBefore.has(own)) levelsBefore.set(own, own.level);
  own.level = level ?? levelsBefore.get(own);
  if (!level) levelsBefore.delete(own);
  refreshHierarchy();
}

/** Carries out the collector's orders for this tab's session, and ignores those it can't read. */
export function obey(orders: readonly Order[], roll: () => void): void {
  for (const order of orders) {
    attempt(() => {
      if (order.session !== currentVisit().session) return;
      if (order.type === 'roll') roll();
      else if (order.type === 'level') setLevel(order.logger, order.level);
    });
  }
}
