import type { Owner } from '../loggers/appender.js';
import { type Spool, spoolOf, storageNameOf } from '../loggers/spool.js';
import { checkKeys, invalid } from '../options/check.js';
import { now } from '../platform/now.js';
import { outsideZone } from '../platform/outside-zone.js';
import type { Consent, ConsentChoice } from '../protocol/shipping.js';
import { choiceOf, consentOf, keepChoice } from './consent-state.js';
import { frontOf } from './contract.js';
import { readLeftBehind, removeLeftBehind } from './exit/left-behind.js';
import { isBrowser } from './is-browser.js';
import { eraseKeptReports } from './kept-reports/erase-kept-reports.js';
import { openStore } from './open-store.js';

export type { Consent };

/** The options of `setConsent` and `getConsent`. */
export interface ConsentOptions {
  /** An instance from `createLogspool`, in place of the default one. */
  logspool?: Owner;
}

const CONSENTS: readonly Consent[] = ['ship', 'store', 'none'];

async function applyToStore(spool: Spool, choice: ConsentChoice): Promise<void> {
  // At once, since the store may be out of reach.
  if (choice.consent === 'none') {
    removeLeftBehind(readLeftBehind(storageNameOf(spool)).map(({ key }) => key));
  }
  // It waits either way: after a `configure` in this task, the worker does it and not the page.
  await (choice.consent === 'ship' ? Promise.resolve() : eraseKeptReports(spool));
  const store = await openStore(spool);
  await store.choose(choice);
}

/**
 * Says what the user allows, for all tabs and later visits. It holds in this tab from the call on,
 * and the promise resolves once the store has it.
 * - `'ship'`: records are stored and shipped. That is the default.
 * - `'store'`: they stay on the device. What waits now, or is logged meanwhile, is never shipped.
 * - `'none'`: all stored records are erased, and no more are stored.
 */
export function setConsent(consent: Consent, options: ConsentOptions = {}): Promise<void> {
  if (!CONSENTS.includes(consent)) invalid('consent', consent, '"ship", "store" or "none"');
  checkKeys('setConsent', options, 'logspool');
  // On a server, one user's choice would hold for all.
  if (!isBrowser()) return outsideZone(async () => {});
  const spool = spoolOf(options.logspool);
  const front = frontOf(spool);
  const staysAllowed = consent === 'ship' && consentOf(spool) === 'ship';
  // What has been logged so far belongs to the choice before.
  front?.followConsent();
  // It must come after the last one, even if the clock has been set back.
  const choice = { consent, time: Math.max(now(), (choiceOf(spool)?.time ?? 0) + 1) };
  keepChoice(spool, choice);
  front?.followConsent();
  return outsideZone(async () => (staysAllowed ? undefined : applyToStore(spool, choice)));
}

/** What `setConsent` was last given, in any tab or visit. */
export function getConsent(options: ConsentOptions = {}): Consent {
  checkKeys('getConsent', options, 'logspool');
  return consentOf(spoolOf(options.logspool));
}
