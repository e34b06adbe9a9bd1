import { checkCount, checkKeys, checkType, invalid, toBytes } from '../options/check.js';
import { toLevel } from '../options/to-level.js';
import { isUrl } from '../platform/url.js';
import { createRedactor } from '../values/redactor.js';
import { checkAppenders } from './appender.js';
import type { Configuration, LoggerConfiguration } from './configuration.js';
import { replayHeld } from './dispatch.js';
import { nodeOf, refreshHierarchy, ROOT } from './hierarchy.js';
import { defaultSpool, type LoggerSettings, type Spool } from './spool.js';
import { saveVisit } from './visit.js';

function readSettings(option: string, settings: LoggerConfiguration): LoggerSettings {
  checkKeys(option, settings, 'level appenders additivity');
  const { level, appenders, additivity } = settings;
  checkType(`${option}.additivity`, additivity, 'boolean');
  return {
    level: level == null ? undefined : toLevel(level, `${option}.level`),
    appenders: checkAppenders(`${option}.appenders`, appenders),
    additivity,
  };
}

function checkConfiguration(configuration: Configuration): void {
  checkKeys(
    'configure',
    configuration,
    'root loggers threshold redact render app storage workerUrl',
  );
  const { app, render, loggers = {}, storage = {}, workerUrl } = configuration;
  checkType('app', app, 'object');
  checkType('render', render, 'function');
  if (workerUrl && !isUrl(workerUrl)) checkType('workerUrl', workerUrl, 'string');
  checkKeys('storage', storage, 'maxSize maxAgeDays');
  toBytes('storage.maxSize', storage.maxSize ?? 1);
  checkCount('storage.maxAgeDays', storage.maxAgeDays, 1);
  if (Object(loggers) !== loggers) invalid('loggers', loggers, 'an object');
}

/** `configure`, for any instance. */
export function configureSpool(spool: Spool, configuration: Configuration): void {
  checkConfiguration(configuration);
  const { root = {}, loggers = {} } = configuration;
  const settings = new Map([[nodeOf(spool, ROOT), readSettings('root', root)]]);
  for (const [name, own] of Object.entries(loggers)) {
    settings.set(nodeOf(spool, name), readSettings(`loggers["${name}"]`, own));
  }
  const { threshold: thresholdInput = 'all' } = configuration;
  const threshold = toLevel(thresholdInput, 'threshold');
  const redactor = createRedactor(configuration.redact);

  // Nothing below can throw, so a wrong option leaves the old configuration whole.
  Object.assign(spool, { configuration, threshold, redactor });
  for (const node of spool.nodes.values()) node.own = settings.get(node) ?? {};
  // Saved again, since the new redaction may mask more of the MDC.
  if (spool.visit) saveVisit(spool, spool.visit);
  refreshHierarchy(spool);
  replayHeld(spool);
}

/**
 * Replaces the configuration. Records from before the first call are replayed.
 * @throws TypeError for a wrong option, and the old configuration stays in force.
 */
export function configure(configuration: Configuration): void {
  configureSpool(defaultSpool(), configuration);
}
