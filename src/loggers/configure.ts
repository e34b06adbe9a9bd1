import type { Appender } from './appender.js';
import { replayHeld } from './dispatch.js';
import { type LoggerSettings, nodeOf, refreshHierarchy, ROOT } from './hierarchy.js';
import { type LevelInput, toLevel } from '../record/level.js';
import {
  type ByteSize,
  checkCount,
  checkKeys,
  checkList,
  checkType,
  invalid,
  toBytes,
} from '../options/check.js';
import { createRedactor, type RedactOptions } from '../values/redactor.js';
import { shared } from './spool.js';
import { saveVisit } from './visit.js';

/** The settings of one logger. */
export interface LoggerConfiguration {
  /** Inherited from the nearest ancestor when not set. The root's default is `debug`. */
  level?: LevelInput | null;
  appenders?: readonly Appender[];
  /** With `false`, records don't go on to the ancestors' appenders. */
  additivity?: boolean;
}

/** Limits over all stored files. */
export interface StorageLimits {
  /** Past this size the oldest records go. The default is `'50MB'`. */
  maxSize?: ByteSize;
  /** A file goes this many days after its last write. The default is 30. */
  maxAgeDays?: number;
}

/** The whole set-up of logging in a page. */
export interface Configuration {
  root?: LoggerConfiguration;
  /** Settings by dotted logger name. */
  loggers?: Readonly<Record<string, LoggerConfiguration>>;
  /** Nothing below this level is logged, by any logger. */
  threshold?: LevelInput;
  /** More to mask than the usual secret keys, or `false` to mask nothing. */
  redact?: RedactOptions | boolean;
  /** Turns a message that is not a string into text, or returns undefined to get its JSON. */
  render?: (message: unknown) => string | undefined;
  /** The app's name, version and the like, for `meta.json` in an export. */
  app?: Readonly<Record<string, string>>;
  storage?: StorageLimits;
  /** Where `logspool/worker` is served, if the bundler doesn't carry it. `false`: use no worker. */
  workerUrl?: string | URL | false;
}

/** Refuses a list with anything but appenders in it. */
export function checkAppenders(option: string, list?: readonly Appender[]): readonly Appender[] {
  checkList(option, list, 'appenders such as consoleAppender()', (item) => item?.append);
  return [...(list ?? [])];
}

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

/**
 * Replaces the configuration. Records from before the first call are replayed.
 * @throws TypeError for a wrong option, and the old configuration stays in force.
 */
export function configure(configuration: Configuration): void {
  checkKeys(
    'configure',
    configuration,
    'root loggers threshold redact render app storage workerUrl',
  );
  const { root = {}, loggers = {}, threshold = 'all', storage = {}, workerUrl } = configuration;
  checkType('app', configuration.app, 'object');
  checkType('render', configuration.render, 'function');
  if (workerUrl && !(workerUrl instanceof URL)) checkType('workerUrl', workerUrl, 'string');
  checkKeys('storage', storage, 'maxSize maxAgeDays');
  toBytes('storage.maxSize', storage.maxSize ?? 1);
  checkCount('storage.maxAgeDays', storage.maxAgeDays, 1);
  if (Object(loggers) !== loggers) invalid('loggers', loggers, 'an object');
  const settings = new Map([[nodeOf(ROOT), readSettings('root', root)]]);
  for (const [name, own] of Object.entries(loggers)) {
    settings.set(nodeOf(name), readSettings(`loggers["${name}"]`, own));
  }
  const state = Object.assign(shared(), {
    threshold: toLevel(threshold, 'threshold'),
    redactor: createRedactor(configuration.redact),
    configuration,
  });
  for (const node of state.nodes.values()) node.own = settings.get(node) ?? {};
  // Saved again, since the new redaction may mask more of the MDC.
  if (state.visit) saveVisit(state.visit);
  refreshHierarchy();
  replayHeld();
}
