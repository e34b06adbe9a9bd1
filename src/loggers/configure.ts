import { checkOptions } from '../options/check-options.js';
import { toLevel } from '../options/to-level.js';
import type { LevelInput } from '../record/level.js';
import { createRedactor } from '../values/redactor.js';
import type { Configuration, LoggerConfiguration } from './configuration.js';
import { replayHeld } from './dispatch.js';
import { nodeOf, refreshHierarchy, ROOT } from './hierarchy.js';
import { APP_LOGGERS, type LibraryHost } from './library-logger.js';
import { getLogger } from './logger.js';
import { applySavedLevels } from './saved-levels.js';
import { defaultSpool, type LoggerSettings, type Spool } from './spool.js';
import { saveVisit } from './visit.js';

function readSettings({ level, appenders = [], additivity }: LoggerConfiguration): LoggerSettings {
  return {
    level: level == null ? undefined : toLevel(level),
    appenders: [...appenders],
    additivity,
  };
}

/** `configure`, for any instance. */
export function configureSpool(spool: Spool, configuration: Configuration): void {
  checkOptions('configuration', configuration);
  const { root = {}, loggers = {} } = configuration;
  const settings = new Map([[nodeOf(spool, ROOT), readSettings(root)]]);
  for (const [name, own] of Object.entries(loggers)) {
    settings.set(nodeOf(spool, name), readSettings(own));
  }
  const { threshold: thresholdInput = 'all' } = configuration;
  const threshold = toLevel(thresholdInput, 'threshold');
  const redactor = createRedactor(configuration.redact);

  // Nothing below can throw, so a wrong option leaves the old configuration whole.
  Object.assign(spool, { configuration, threshold, redactor });
  for (const node of spool.nodes.values()) node.own = settings.get(node) ?? {};
  applySavedLevels(spool);
  // Saved again, since the new redaction may mask more of the MDC.
  if (spool.visit) saveVisit(spool, spool.visit);
  refreshHierarchy(spool);
  replayHeld(spool);
  if (!spool.name) (globalThis as LibraryHost)[APP_LOGGERS] = getLogger;
}

/**
 * Replaces the configuration. Records from before the first call are replayed.
 * @throws TypeError for a wrong option, and the old configuration stays in force. A production
 * build reports most of these errors a moment later, as uncaught ones.
 */
export function configure(configuration: Configuration): void {
  configureSpool(defaultSpool(), configuration);
}

/** `setThreshold`, for any instance. */
export function setSpoolThreshold(spool: Spool, level: LevelInput): void {
  spool.threshold = toLevel(level, 'threshold');
  refreshHierarchy(spool);
}

/** Sets the threshold over all loggers, until the next `configure`. */
export function setThreshold(level: LevelInput): void {
  setSpoolThreshold(defaultSpool(), level);
}
