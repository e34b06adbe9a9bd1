import { attempt } from './attempt.js';
import { pageState } from './page-state.js';

/** The console's methods that take a line. */
export type ConsoleMethod = 'debug' | 'log' | 'info' | 'warn' | 'error';

/** Writes to the console without being captured. */
export function print(method: ConsoleMethod, text: string, ...objects: unknown[]): void {
  const page = pageState();
  // The `%s` keeps a `%c` in the text as text.
  const line = text.includes('%') ? ['%s', text] : [text];
  page.printing = true;
  attempt(() => console[method](...line, ...objects));
  page.printing = false;
}
