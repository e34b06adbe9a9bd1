import { refreshHierarchy } from './hierarchy.js';
import { type LevelInput, toLevel } from '../record/level.js';
import { shared } from './spool.js';

/** Sets the threshold over all loggers, until the next `configure`. */
export function setThreshold(level: LevelInput): void {
  shared().threshold = toLevel(level, 'threshold');
  refreshHierarchy();
}
