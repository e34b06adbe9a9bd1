// For a page that enters the back/forward cache, the relay takes its lease late. The tab's next
// page must not send the same records meanwhile, so it is told in sessionStorage.
import { attempt } from '../../platform/attempt.js';
import { now } from '../../platform/now.js';

const keyOf = (storageName: string): string => `${storageName}.relayed`;

export function noteLateRelay(storageName: string): void {
  attempt(() => sessionStorage.setItem(keyOf(storageName), `${now()}`));
}

/** When a page of this tab last left its records to a relay that is late. */
export function lateRelayTime(storageName: string): number {
  return Number(attempt(() => sessionStorage.getItem(keyOf(storageName))));
}
