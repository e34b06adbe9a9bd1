export { flush } from './channel/flush.js';
export { shutdown } from './channel/shutdown.js';
export { type Status, status } from './channel/status.js';
export type { ShipOptions } from './channel/ship-options.js';
export type {
  Appender,
  AppenderOptions,
  Filter,
  FilterDecision,
  FlushOptions,
  Layout,
} from './loggers/appender.js';
export {
  type Configuration,
  configure,
  type LoggerConfiguration,
  type StorageLimits,
} from './loggers/configure.js';
export type { Context, LogEvent } from './record/event.js';
export type { Level, LevelInput } from './record/level.js';
export { getLogger, type Logger, type Message } from './loggers/logger.js';
export { MDC, type MdcValue } from './loggers/mdc.js';
export { NDC } from './loggers/ndc.js';
export type { ByteSize } from './options/check.js';
export type { ErrorRecord, LogRecord } from './record/record.js';
export type { RedactOptions } from './values/redactor.js';
export { session } from './loggers/session.js';
export { setThreshold } from './loggers/set-threshold.js';

export * from './appenders/index.js';
export * from './filters/index.js';
export * from './layouts/index.js';
export * from './appenders/policies/index.js';
