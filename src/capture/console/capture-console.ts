import { currentContext, withContext } from '../../loggers/context.js';
import { redactorOf } from '../../loggers/spool.js';
import { checkOptions } from '../../options/check-options.js';
import { afterTask } from '../../platform/after-task.js';
import { attempt } from '../../platform/attempt.js';
import { outsideZone } from '../../platform/outside-zone.js';
import { pageState } from '../../platform/page-state.js';
import { withoutGetters } from '../../values/serialise.js';
import { foldRepeats, type RepeatFolder } from '../fold-repeats.js';
import { type CaptureOptions, type Hooks, install, type Undo } from '../install.js';
import { maskThrown, maskUrlsIn } from '../urls.js';
import { consoleLine } from './console-line.js';
import { holdsSvelteState } from './holds-svelte-state.js';
import { observeCalls } from './observe-calls.js';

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

type Method = keyof typeof LEVELS;

function logCall(
  { log, spool }: Hooks,
  folder: RepeatFolder,
  method: Method,
  args: unknown[],
): void {
  const level = LEVELS[method];
  const isAssertion = method === 'assert';
  if (!log.isEnabled(level) || (isAssertion && args[0])) return;
  const line = consoleLine(args.slice(isAssertion ? 1 : 0), redactorOf(spool));
  const { data, error } = line;
  // Routers and frameworks warn with URLs that the app didn't choose to log.
  const isProblem = level === 'warn' || level === 'error';
  const message = isProblem ? maskUrlsIn(spool, line.message) : line.message;
  // This is how frameworks tell of the errors that they catch, with each frame that they draw.
  if (method === 'error' && error && !data) {
    return folder.add(message + error.stack, { level, message, error });
  }
  const text = isAssertion ? `Assertion failed${message && `: ${message}`}` : message;
  log[level](text, data, maskThrown(spool, error));
}

function wrapConsole(hooks: Hooks): void {
  const { spool, log, signal, wrap } = hooks;
  const folder = foldRepeats(spool, log);
  signal.addEventListener('abort', folder.reset);
  let isLogging = false;

  function record(method: Method, args: unknown[]): void {
    isLogging = true;
    attempt(() => outsideZone(() => withoutGetters(() => logCall(hooks, folder, method, args))));
    isLogging = false;
  }

  function observe(method: Method, args: unknown[]): void {
    // Within a log call, it is an appender or a getter that writes.
    if (signal.aborted || isLogging || pageState().printing || spool.depth) return;
    if (!holdsSvelteState(args)) return record(method, args);
    // Svelte's state is read once the effect that may be running has ended.
    const context = currentContext(spool);
    afterTask(() => withContext(spool, context, () => record(method, args)));
  }

  for (const method of Object.keys(LEVELS) as Method[]) {
    const handler = observeCalls(console, console[method] as () => void, (args) =>
      observe(method, args),
    );
    wrap(console, method, handler);
  }
}

/** Logs what the page writes to the console to `capture.console`. The console shows it as before. */
export function captureConsole(options: CaptureOptions = {}): Undo {
  checkOptions('capture', 'captureConsole', options);
  return install('capture.console', options, wrapConsole);
}
