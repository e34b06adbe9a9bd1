import { checkLog4j, configureLog4j, Log4jError, type Log4jOptions } from 'logspool/log4j';

export interface Problem {
  kind: 'error' | 'warning';
  /** Undefined when the fault is the whole file's. */
  line: number | undefined;
  message: string;
}

/** The editor shows the warnings itself, so the console gets none. */
const OPTIONS: Log4jOptions = { reset: true, collector: '/logs', onWarning() {} };

export function apply(text: string, options: Log4jOptions): void {
  configureLog4j(text, { ...OPTIONS, ...options });
}

/** The one error that stops the text from loading, or else its warnings. */
export function problemsOf(text: string): Problem[] {
  try {
    return checkLog4j(text, OPTIONS).warnings.map((warning) => ({ ...warning, kind: 'warning' }));
  } catch (error) {
    if (!(error instanceof Log4jError)) throw error;
    return [{ line: error.line, message: error.reason, kind: 'error' }];
  }
}

/** Whether an appender needs the collector. With none given, each such appender gets a warning. */
export function ships(text: string): boolean {
  const known = new Set(problemsOf(text).map(({ message }) => message));
  return checkLog4j(text, { reset: true }).warnings.some(({ message }) => !known.has(message));
}
