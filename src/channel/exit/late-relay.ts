// For a page that enters the back/forward cache, the relay takes its lease late, and the next page
// must not send the same records meanwhile. Chromium doesn't always show that page what a cached one
// wrote to sessionStorage, so it is told in localStorage.
import { attempt } from '../../platform/attempt.js';
import { now } from '../../platform/now.js';

/** By then the relay has long finished. */
const STALE_MS = 5000;

const keyOf = (storageName: string): string => `${storageName}.relayed`;

export function noteLateRelay(storageName: string): void {
  attempt(() => localStorage.setItem(keyOf(storageName), `${now()}`));
}

/** When a page last left its records to a relay that is late. */
export function lateRelayTime(storageName: string): number {
  const key = keyOf(storageName);
  const time = Number(attempt(() => localStorage.getItem(key)));
  if (time && now() - time > STALE_MS) attempt(() => localStorage.removeItem(key));
  return time;
}
