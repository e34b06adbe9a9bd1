import { flushSpool } from './channel/flush.js';
import { shutDownSpool } from './channel/shutdown.js';
import { type Status, statusOf } from './channel/status.js';
import type { FlushOptions } from './loggers/appender.js';
import type { Configuration } from './loggers/configuration.js';
import { configureSpool, setSpoolThreshold } from './loggers/configure.js';
import { type Logger, loggerOf } from './loggers/logger.js';
import { createMdc, type Mdc } from './loggers/mdc.js';
import { createNdc, type Ndc } from './loggers/ndc.js';
import { createSession, type Session } from './loggers/session.js';
import { spoolOf } from './loggers/spool.js';
import { checkKeys, invalid } from './options/check.js';
import type { LevelInput } from './record/level.js';

/** The options of `createLogspool`. */
export interface LogspoolOptions {
  /** Tells its database and its session from others on the origin: `'chat-widget'`. */
  name: string;
}

/** An instance of logspool. Each member does for it what the export of that name does. */
export interface Logspool {
  readonly name: string;
  configure(configuration: Configuration): void;
  getLogger(name?: string): Logger;
  setThreshold(level: LevelInput): void;
  readonly MDC: Mdc;
  readonly NDC: Ndc;
  readonly session: Session;
  flush(options?: FlushOptions): Promise<void>;
  shutdown(): Promise<void>;
  status(): Status;
}

const VALID_NAME = /^[\w@/.-]{1,100}$/;

/**
 * Loggers, a context and a database of their own, for a widget or a micro-frontend that must leave
 * its host's alone. The same name gives the same state. Pass the result as the `logspool` option to
 * the store, the captures, the report and the viewer.
 */
export function createLogspool(options: LogspoolOptions): Logspool {
  checkKeys('createLogspool', options, 'name');
  const { name } = options;
  if (typeof name !== 'string' || !VALID_NAME.test(name)) {
    invalid('name', name, 'up to 100 letters, digits and any of _ - . @ /');
  }
  const spool = spoolOf({ name });
  return {
    name,
    configure: (configuration) => configureSpool(spool, configuration),
    getLogger: (loggerName) => loggerOf(spool, loggerName),
    setThreshold: (level) => setSpoolThreshold(spool, level),
    MDC: createMdc(() => spool),
    NDC: createNdc(() => spool),
    session: createSession(() => spool),
    flush: (flushOptions) => flushSpool(spool, flushOptions),
    shutdown: () => shutDownSpool(spool),
    status: () => statusOf(spool),
  };
}
