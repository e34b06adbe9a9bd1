import { afterStart } from '../platform/after-start.js';
import * as checks from './checks/option-checks.js';

declare const process: { env: { NODE_ENV?: string } };

type Checks = typeof checks;
type Check = (...values: unknown[]) => void;

/** The checks, unless this is a production build, from which the bundler then drops them. */
function bundledChecks(): Checks | undefined {
  try {
    if (process.env.NODE_ENV !== 'production') return checks;
  } catch {
    // No bundler has replaced the expression.
    return checks;
  }
  return undefined;
}

const waiting: [name: keyof Checks, values: unknown[]][] = [];

async function checkWaiting(): Promise<void> {
  // A copy, since bundlers leave a module that is also imported statically in the main chunk. If
  // it can't be fetched, a later visit does the checking.
  const fetched = await import('./checks/option-checks.js?copy').catch(() => undefined);
  for (const [name, values] of waiting.splice(0)) {
    try {
      fetched?.[name](...values);
    } catch (error) {
      (globalThis.reportError ?? console.error)(error);
    }
  }
}

/**
 * Throws a TypeError for a wrong option. A production build fetches the checks once the app has
 * started, and reports the same error as an uncaught one.
 */
export function checkOptions<Name extends keyof Checks>(
  name: Name,
  ...values: Parameters<Checks[Name]>
): void {
  const check = bundledChecks()?.[name] as Check | undefined;
  if (check) return check(...values);
  if (!waiting.length) afterStart(() => void checkWaiting());
  waiting.push([name, values]);
}
