import { shared } from './spool.js';

/** The console's methods that take a line. */
export type ConsoleMethod = 'debug' | 'log' | 'info' | 'warn' | 'error';

/** Runs `action` and gives undefined if it throws. For what may fail with no harm done. */
export function attempt<Result>(action: () => Result): Result | undefined {
  try {
    return action();
  } catch {
    return undefined;
  }
}

/** Writes to the console without being captured. The `%s` keeps a `%c` in the text as text. */
export function print(method: ConsoleMethod, text: string, ...objects: unknown[]): void {
  const state = shared();
  state.printing = true;
  attempt(() => console[method](...(text.includes('%') ? ['%s', text] : [text]), ...objects));
  state.printing = false;
}

/** The one way logspool tells of its own trouble: in `status()`, and once on the console. */
export function reportTrouble(what: string, cause?: unknown): void {
  const state = shared();
  state.lastError = ((cause && attempt(() => `${what}: ${cause}`)) as string) || what;
  if (!state.warnings.has(what)) {
    state.warnings.add(what);
    print('warn', `logspool: ${state.lastError}`);
  }
}
