import type { ByteSize } from '../options/check.js';
import type { LevelInput } from '../record/level.js';
import type { RedactOptions } from '../values/redactor.js';
import type { Appender } from './appender.js';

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
  /** No record is kept for longer than this many days. The default is 30. */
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
  /** The app's name, version and the like. Every record carries them as `app`. */
  app?: Readonly<Record<string, string>>;
  storage?: StorageLimits;
  /** Where `logspool/worker` is served, if the bundler doesn't carry it. `false`: use no worker. */
  workerUrl?: string | URL | false;
}
