import { attempt } from '../platform/attempt.js';
import { print } from '../platform/print.js';
import { redactorOf, type Spool, storageNameOf } from './spool.js';

/** The one way logspool tells of its own problems: in `status()`, and once on the console. */
export function reportProblem(spool: Spool, what: string, cause?: unknown): void {
  const withCause = cause
    ? attempt(() => `${what}: ${redactorOf(spool).maskText(`${cause}`)}`)
    : undefined;
  spool.lastError = withCause ?? what;
  if (spool.warnings.has(what)) return;
  spool.warnings.add(what);
  print('warn', `${storageNameOf(spool)}: ${spool.lastError}`);
}
