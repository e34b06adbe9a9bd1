import { toLevel } from '../options/to-level.js';
import type { LevelInput } from '../record/level.js';
import { refreshHierarchy } from './hierarchy.js';
import { defaultSpool, type Spool } from './spool.js';

/** `setThreshold`, for any instance. */
export function setSpoolThreshold(spool: Spool, level: LevelInput): void {
  spool.threshold = toLevel(level, 'threshold');
  refreshHierarchy(spool);
}

/** Sets the threshold over all loggers, until the next `configure`. */
export function setThreshold(level: LevelInput): void {
  setSpoolThreshold(defaultSpool(), level);
}
