import { getLogger } from '../loggers/logger.js';
import { defaultSpool } from '../loggers/spool.js';
import { attempt } from '../platform/attempt.js';
import { pageState } from '../platform/page-state.js';
import { consoleLine } from './console-line.js';
import { install, type Undo } from './install.js';
import { observeCalls } from './observe-calls.js';

const LOGGER = 'capture.console';

const LEVELS = {
  trace: 'trace',
  debug: 'debug',
  log: 'info',
  info: 'info',
  dir: 'info',
  table: 'info',
  warn: 'warn',
  error: 'error',
  assert: 'error',
} as const;

/** Logs what the page writes to the console to `capture.console`. The console shows it as before. */
export function captureConsole(): Undo {
  return install(LOGGER, ({ wrap, signal }) => {
    const log = getLogger(LOGGER);
    let busy = false;

    function record(method: keyof typeof LEVELS, args: unknown[]): void {
      const level = LEVELS[method];
      if (!log.isEnabled(level) || (method === 'assert' && args[0])) return;
      if (method !== 'assert') return log[level](...consoleLine(args));
      const [message, data, error] = consoleLine(args.slice(1));
      log[level](`Assertion failed${message && `: ${message}`}`, data, error);
    }

    for (const method of Object.keys(LEVELS) as (keyof typeof LEVELS)[]) {
      wrap(console, method, (original) =>
        observeCalls(console, original as () => void, (args) => {
          // Within a log call, it is an appender or a getter that writes.
          if (signal.aborted || busy || pageState().printing || defaultSpool().depth) return;
          busy = true;
          attempt(() => record(method, args));
          busy = false;
        }),
      );
    }
  });
}
