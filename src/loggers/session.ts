import { randomId } from '../platform/random-id.js';
import { defaultSpool, type Spool } from './spool.js';
import { currentVisit, saveVisit } from './visit.js';

/** One tab's visit. It survives reloads; a new or duplicated tab starts another. */
export interface Session {
  readonly id: string;
  /** Starts a new session with an empty MDC and NDC, as on sign-out, and returns its id. */
  renew(): string;
}

export function createSession(getSpool: () => Spool): Session {
  return {
    get id() {
      return currentVisit(getSpool()).session;
    },
    renew() {
      const spool = getSpool();
      // What is held back must be in the store before a `clear()` that follows.
      spool.beforeFlush?.forEach((log) => log());
      const id = randomId();
      spool.ndc = [];
      saveVisit(spool, { ...currentVisit(spool), session: id, mdc: {} });
      return id;
    },
  };
}

/** One tab's visit. It survives reloads; a new or duplicated tab starts another. */
export const session: Session = /* @__PURE__ */ createSession(defaultSpool);
