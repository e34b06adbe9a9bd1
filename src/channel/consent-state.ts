import { type Spool, storageNameOf } from '../loggers/spool.js';
import { attempt } from '../platform/attempt.js';
import { plainJson } from '../platform/plain-json.js';
import type { Consent, ConsentChoice } from '../protocol/shipping.js';

/** For a service worker, and wherever else there is no localStorage. */
const remembered = new WeakMap<Spool, ConsentChoice>();

export const consentKey = (spool: Spool): string => `${storageNameOf(spool)}.consent`;

/** The user's last choice, as far as this page knows. */
export function choiceOf(spool: Spool): ConsentChoice | undefined {
  const known = remembered.get(spool);
  const stored: ConsentChoice | undefined = attempt(() =>
    JSON.parse(`${localStorage.getItem(consentKey(spool))}`),
  );
  return stored && stored.time > (known?.time ?? 0) ? stored : known;
}

export const consentOf = (spool: Spool): Consent => choiceOf(spool)?.consent ?? 'ship';

/** Keeps the choice for this page, the other tabs and later visits, unless a later one is known. */
export function keepChoice(spool: Spool, choice: ConsentChoice): void {
  if (choice.time < (choiceOf(spool)?.time ?? 0)) return;
  remembered.set(spool, choice);
  attempt(() => localStorage.setItem(consentKey(spool), plainJson(choice)));
}
