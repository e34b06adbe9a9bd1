import { redactorOf, type Spool } from '../loggers/spool.js';
import { currentVisit } from '../loggers/visit.js';
import { toBytes } from '../options/check.js';
import { attempt } from '../platform/attempt.js';
import { now } from '../platform/now.js';
import type { EngineSettings } from '../protocol/messages.js';
import { serialise } from '../values/serialise.js';
import type { Front } from './contract.js';
import { plainHeaders } from './plain-headers.js';

const DAY_MS = 86_400_000;
const DEFAULT_MAX_BYTES = 50 * 2 ** 20;
const DEFAULT_MAX_AGE_DAYS = 30;

function headersByLog({ logs }: Front): EngineSettings['headers'] {
  const headers: EngineSettings['headers'] = new Map();
  for (const [name, { ship }] of logs) {
    const given = ship?.headers;
    const value = typeof given === 'function' ? 'function' : attempt(() => plainHeaders(given));
    if (given && value) headers.set(name, value);
  }
  return headers;
}

/**
 * What the engine needs to know of the present configuration. A production build reports a wrong
 * option without throwing, so one may be here, and its default then serves.
 */
export function engineSettings(spool: Spool, front: Front): EngineSettings {
  const { storage, app } = spool.configuration ?? {};
  const { maxSize = DEFAULT_MAX_BYTES, maxAgeDays = 0 } = storage ?? {};
  return {
    logs: front.shippableLogs().map(({ spec }) => spec),
    headers: headersByLog(front),
    choice: front.choice,
    pageTime: now(),
    maxBytes: attempt(() => toBytes('storage.maxSize', maxSize)) ?? DEFAULT_MAX_BYTES,
    maxAgeMs: (maxAgeDays >= 1 ? maxAgeDays : DEFAULT_MAX_AGE_DAYS) * DAY_MS,
    session: currentVisit(spool).session,
    app: app && JSON.parse(serialise(app, redactorOf(spool)).json),
  };
}
