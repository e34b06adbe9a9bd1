import { nodeOf, refreshHierarchy } from '../../loggers/hierarchy.js';
import type { LoggerSettings, Spool } from '../../loggers/spool.js';
import { toLevel } from '../../options/to-level.js';
import type { Level } from '../../record/level.js';

/** The app's own levels, for when an order is withdrawn. `configure` makes new settings. */
const levelsBefore = new WeakMap<LoggerSettings, Level | undefined>();

/** Sets a logger's level by order, or with null gives it the app's own again. */
export function setLevel(spool: Spool, logger: string, name: string | null): void {
  const level = name === null ? undefined : toLevel(name);
  const { own } = nodeOf(spool, logger);
  if (!levelsBefore.has(own)) levelsBefore.set(own, own.level);
  own.level = level ?? levelsBefore.get(own);
  if (!level) levelsBefore.delete(own);
  refreshHierarchy(spool);
}
