import { toLevel } from '../options/to-level.js';
import { attempt } from '../platform/attempt.js';
import type { Context } from '../record/event.js';
import {
  DEBUG,
  ERROR,
  FATAL,
  INFO,
  type Level,
  type LevelInput,
  TRACE,
  WARN,
} from '../record/level.js';
import { type Appender, checkAppenders } from './appender.js';
import { type Caller, dispatch } from './dispatch.js';
import { nodeOf, refreshHierarchy } from './hierarchy.js';
import { defaultSpool, type LoggerNode, type LoggerSettings, type Spool } from './spool.js';

/** Text, an error, any object, or a function that is only called when the level is enabled. */
export type Message = string | Error | (() => unknown) | object;

/**
 * A named place in the hierarchy. Each log method takes `(message)`, `(message, data)`,
 * `(message, error)`, `(message, data, error)`, `(error)` or pino's `(data, message)`, and never
 * throws. An error inside the data, as in `{ error }`, is the record's error. Further values are the
 * data, as a list. The methods work on their own too: `promise.catch(log.error)`.
 */
export interface Logger {
  readonly name: string;
  /** The level in force: this logger's own, or the one it inherits. */
  readonly level: Level;
  /** Logs at TRACE, the finest detail. */
  trace(message: Message, data?: unknown, error?: unknown, ...more: unknown[]): void;
  /** Logs at DEBUG: what helps to find a fault. */
  debug(message: Message, data?: unknown, error?: unknown, ...more: unknown[]): void;
  /** Logs at INFO: the ordinary course of things. */
  info(message: Message, data?: unknown, error?: unknown, ...more: unknown[]): void;
  /** Logs at WARN: something unexpected, which the app gets over. */
  warn(message: Message, data?: unknown, error?: unknown, ...more: unknown[]): void;
  /** Logs at ERROR: something has failed. */
  error(message: Message, data?: unknown, error?: unknown, ...more: unknown[]): void;
  /** Logs at FATAL: the app can't go on. */
  fatal(message: Message, data?: unknown, error?: unknown, ...more: unknown[]): void;
  /** Logs at any level, a custom one included. An unknown name is logged as INFO. */
  log(
    level: LevelInput,
    message: Message,
    data?: unknown,
    error?: unknown,
    ...more: unknown[]
  ): void;
  /** Whether a call at this level would be logged. */
  isEnabled(level: LevelInput): boolean;
  /** The same logger, with `context` added to the MDC of its records. It holds across an `await`. */
  with(context: Context): Logger;
  /** Sets the level until the next `configure`. With `null` it is inherited again. */
  setLevel(level: LevelInput | null): void;
  /** Attaches an appender until the next `configure`. */
  addAppender(appender: Appender): void;
  /** Detaches an appender, which is closed if no other logger has it. */
  removeAppender(appender: Appender): void;
}

function createLogger(spool: Spool, node: LoggerNode, context?: Context): Logger {
  const caller: Caller = { spool, node, name: node.name, context, lastMdc: undefined };

  function change(settings: LoggerSettings): void {
    Object.assign(node.own, settings);
    refreshHierarchy(spool);
  }

  return {
    name: node.name,
    get level() {
      return node.level;
    },
    // Each level has code of its own, so that the engine sees which are never on, and then
    // doesn't even build their arguments. Its value is written out, which saves a third of the time.
    trace(...values) {
      if (node.lowest <= 5000) dispatch(caller, TRACE, ...values);
    },
    debug(...values) {
      if (node.lowest <= 10_000) dispatch(caller, DEBUG, ...values);
    },
    info(...values) {
      if (node.lowest <= 20_000) dispatch(caller, INFO, ...values);
    },
    warn(...values) {
      if (node.lowest <= 30_000) dispatch(caller, WARN, ...values);
    },
    error(...values) {
      if (node.lowest <= 40_000) dispatch(caller, ERROR, ...values);
    },
    fatal(...values) {
      if (node.lowest <= 50_000) dispatch(caller, FATAL, ...values);
    },
    log(input, ...values) {
      const level = attempt(() => toLevel(input)) ?? INFO;
      if (node.lowest <= level.value) dispatch(caller, level, ...values);
    },
    isEnabled: (level) => node.lowest <= toLevel(level).value,
    with(added) {
      const merged = attempt(() => ({ ...context, ...added }));
      return createLogger(spool, node, merged ?? context);
    },
    setLevel(level) {
      change({ level: level === null ? undefined : toLevel(level) });
    },
    addAppender(appender) {
      const { appenders = [] } = node.own;
      change({ appenders: checkAppenders('appenders', [...appenders, appender]) });
    },
    removeAppender(appender) {
      change({ appenders: node.own.appenders?.filter((other) => other !== appender) });
    },
  };
}

const loggers = new WeakMap<LoggerNode, Logger>();

/** `getLogger`, for any instance. */
export function loggerOf(spool: Spool, name = ''): Logger {
  const node = nodeOf(spool, String(name));
  const logger = loggers.get(node) ?? createLogger(spool, node);
  loggers.set(node, logger);
  return logger;
}

/** The logger of a dotted name such as `shop.cart`, or the root logger. */
export function getLogger(name?: string): Logger {
  return loggerOf(defaultSpool(), name);
}
