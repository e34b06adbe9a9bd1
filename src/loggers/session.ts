import { NDC } from './ndc.js';
import { randomId } from './spool.js';
import { currentVisit, saveVisit } from './visit.js';

/** One tab's visit. It survives reloads; a new or duplicated tab starts another. */
export const session = {
  get id(): string {
    return currentVisit().session;
  },
  /** Starts a new session with an empty MDC and NDC, as on sign-out, and returns its id. */
  renew(): string {
    NDC.clear();
    return saveVisit({ ...currentVisit(), session: randomId(), mdc: {} }).session;
  },
};
