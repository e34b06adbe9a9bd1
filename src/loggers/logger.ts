import type { Appender } from './appender.js';
import { checkAppenders } from './configure.js';
import type { Origin } from './create-event.js';
import { dispatch } from './dispatch.js';
import type { Context } from '../record/event.js';
import { type LoggerNode, nodeOf, refreshHierarchy } from './hierarchy.js';
import {
  DEBUG,
  ERROR,
  FATAL,
  INFO,
  type Level,
  type LevelInput,
  toLevel,
  TRACE,
  WARN,
} from '../record/level.js';
import { attempt } from './trouble.js';

/** Text, an error, any object, or a function that is only called when the level is enabled. */
export type Message = string | Error | (() => unknown) | object;

/**
 * A named place in the hierarchy. Each log method takes `(message)`, `(message, data)`,
 * `(message, error)`, `(message, data, error)` or `(error)`, and never throws.
 */
export class Logger {
  readonly name: string;
  /** @internal */
  readonly node: LoggerNode;
  /** @internal */
  readonly context: Context | undefined;
  /** @internal */
  merged: Origin['merged'];
  /** @internal V8 takes twice as long to skip a call of an import as one of a field. */
  readonly dispatch = dispatch;

  /** @internal */
  constructor(node: LoggerNode, context?: Context) {
    this.name = node.name;
    this.node = node;
    this.context = context;
    this.merged = undefined;
  }

  // The levels' values are written out, so that a disabled call is one comparison.
  trace(message: Message, data?: unknown, error?: unknown): void {
    if (this.node.lowest <= 5000) this.dispatch(this, TRACE, message, data, error);
  }

  debug(message: Message, data?: unknown, error?: unknown): void {
    if (this.node.lowest <= 10000) this.dispatch(this, DEBUG, message, data, error);
  }

  info(message: Message, data?: unknown, error?: unknown): void {
    if (this.node.lowest <= 20000) this.dispatch(this, INFO, message, data, error);
  }

  warn(message: Message, data?: unknown, error?: unknown): void {
    if (this.node.lowest <= 30000) this.dispatch(this, WARN, message, data, error);
  }

  error(message: Message, data?: unknown, error?: unknown): void {
    if (this.node.lowest <= 40000) this.dispatch(this, ERROR, message, data, error);
  }

  fatal(message: Message, data?: unknown, error?: unknown): void {
    if (this.node.lowest <= 50000) this.dispatch(this, FATAL, message, data, error);
  }

  /** Logs at any level, a custom one included. An unknown name is logged as INFO. */
  log(level: LevelInput, message: Message, data?: unknown, error?: unknown): void {
    const known = attempt(() => toLevel(level)) ?? INFO;
    if (this.isEnabled(known)) this.dispatch(this, known, message, data, error);
  }

  /** Whether a call at this level would be logged. */
  isEnabled(level: LevelInput): boolean {
    return this.node.lowest <= toLevel(level).value;
  }

  /** The same logger, with `context` added to the MDC of its records. It holds across an `await`. */
  with(context: Context): Logger {
    return new Logger(this.node, attempt(() => ({ ...this.context, ...context })) ?? this.context);
  }

  /** The level in force: this logger's own, or the one it inherits. */
  get level(): Level {
    return this.node.level;
  }

  /** Sets the level until the next `configure`. With `null` it is inherited again. */
  setLevel(level: LevelInput | null): void {
    this.node.own.level = level === null ? undefined : toLevel(level);
    refreshHierarchy();
  }

  /** Attaches an appender until the next `configure`. */
  addAppender(appender: Appender): void {
    const { own } = this.node;
    own.appenders = checkAppenders('appenders', [...(own.appenders ?? []), appender]);
    refreshHierarchy();
  }

  /** Detaches an appender, which is closed if no other logger has it. */
  removeAppender(appender: Appender): void {
    const { own } = this.node;
    own.appenders = own.appenders?.filter((other) => other !== appender);
    refreshHierarchy();
  }
}

const loggers = new Map<LoggerNode, Logger>();

/** The logger of a dotted name such as `shop.cart`, or the root logger. */
export function getLogger(name = ''): Logger {
  const node = nodeOf(String(name));
  return loggers.get(node) ?? loggers.set(node, new Logger(node)).get(node)!;
}
