import type { Context } from '../record/event.js';
import type { Logger } from './logger.js';

/** Where `configure` leaves its `getLogger`. All releases share this key, so it never changes. */
export const APP_LOGGERS: unique symbol = /* @__PURE__ */ Symbol.for('logspool.getLogger');

export type LibraryHost = { [APP_LOGGERS]?: (name?: string) => Logger };

const METHODS = ['trace', 'debug', 'info', 'warn', 'error', 'fatal', 'log', 'isEnabled'] as const;

/** The part of a logger that a library uses. Levels and appenders are the app's to set. */
export interface LibraryLogger extends Pick<Logger, 'name' | (typeof METHODS)[number]> {
  /** The same logger, with `context` added to the MDC of its records. */
  with(context: Context): LibraryLogger;
}

type Method = (...values: unknown[]) => unknown;

function createLibraryLogger(name: string, context?: Context): LibraryLogger {
  let appLoggers: LibraryHost[typeof APP_LOGGERS];
  let target: Logger | undefined;

  function find(): Logger | undefined {
    const latest = (globalThis as LibraryHost)[APP_LOGGERS];
    if (latest !== appLoggers) {
      appLoggers = latest;
      target = context ? latest?.(name).with(context) : latest?.(name);
    }
    return target;
  }

  const logger = {
    name,
    with: (added: Context) => createLibraryLogger(name, { ...context, ...added }),
  };
  for (const method of METHODS) {
    const idle = method === 'isEnabled' ? false : undefined;
    const forward: Method = (...values) =>
      (find()?.[method] as Method | undefined)?.(...values) ?? idle;
    // The app's own method where there is one, so that a layout's `%L` finds the caller's line.
    Object.defineProperty(logger, method, {
      get: () => find()?.[method] ?? forward,
      configurable: true,
      enumerable: true,
    });
  }
  return logger as LibraryLogger;
}

/**
 * A logger for a library. It writes to the app's logspool once the app has called `configure`. Until
 * then, and in an app that has none, it does nothing.
 */
export function getLogger(name = 'root'): LibraryLogger {
  return createLibraryLogger(name);
}
