import { redactorOf, type Spool } from '../loggers/spool.js';
import { currentVisit } from '../loggers/visit.js';
import { toBytes } from '../options/check.js';
import type { EngineSettings } from '../protocol/messages.js';
import { serialise } from '../values/serialise.js';
import type { PageShipping } from './page-shipping.js';

const DAY_MS = 86_400_000;
const DEFAULT_MAX_SIZE = '50MB';
const DEFAULT_MAX_AGE_DAYS = 30;

/** What the engine needs to know of the present configuration. */
export function engineSettings(spool: Spool, shipping: PageShipping): EngineSettings {
  const { storage, app } = spool.configuration ?? {};
  return {
    ...shipping.settings(),
    maxBytes: toBytes('storage.maxSize', storage?.maxSize ?? DEFAULT_MAX_SIZE),
    maxAgeMs: (storage?.maxAgeDays ?? DEFAULT_MAX_AGE_DAYS) * DAY_MS,
    session: currentVisit(spool).session,
    app: app && JSON.parse(serialise(app, redactorOf(spool)).json),
  };
}
