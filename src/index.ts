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
} from './core/appender.js';
export {
  type Configuration,
  configure,
  type LoggerConfiguration,
  type StorageLimits,
} from './core/configure.js';
export type { Context, LogEvent } from './core/event.js';
export type { Level, LevelInput } from './core/level.js';
export { getLogger, type Logger, type Message } from './core/logger.js';
export { MDC, type MdcValue } from './core/mdc.js';
export { NDC } from './core/ndc.js';
export type { ByteSize } from './core/options.js';
export type { ErrorRecord, LogRecord } from './core/record.js';
export type { RedactOptions } from './core/redactor.js';
export { session } from './core/session.js';
export { setThreshold } from './core/set-threshold.js';

export * from './appenders/index.js';
export * from './filters/index.js';
export * from './layouts/index.js';
export * from './policies/index.js';
