import type { CallContext, Spool } from './spool.js';
import { currentVisit } from './visit.js';

/** The context that a log call would get now. Keep it for a record that is written later. */
export function currentContext(spool: Spool): CallContext {
  if (spool.context) return spool.context;
  const { session, mdc } = currentVisit(spool);
  return { session, mdc, ndc: spool.ndc.length ? spool.ndc.join(' ') : undefined };
}

/** Runs `log`, whose records get that earlier context, even if the user has changed since. */
export function withContext(spool: Spool, context: CallContext, log: () => void): void {
  const outer = spool.context;
  spool.context = context;
  try {
    log();
  } finally {
    spool.context = outer;
  }
}
