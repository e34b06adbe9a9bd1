import { statusOf } from '../channel/status.js';
import { type Spool, spoolOf } from '../loggers/spool.js';
import { checkKeys } from '../options/check.js';
import { attempt } from '../platform/attempt.js';
import { listen } from '../platform/listen.js';
import { outsideZone } from '../platform/outside-zone.js';
import { type ServiceWorkerOptions, wakeUpTagOf } from './wake-up.js';

/** Only Chromium has Background Sync. */
type Registration = ServiceWorkerRegistration & { sync?: { register(tag: string): Promise<void> } };

function hasBacklog(spool: Spool): boolean {
  const { waiting, unshipped } = statusOf(spool);
  return waiting + unshipped > 0;
}

function followPage(spool: Spool, registration: Registration, signal: AbortSignal): void {
  const type = wakeUpTagOf(spool);
  // The user may have turned Background Sync off.
  const requestSync = (): void => void registration.sync?.register(type).catch(() => {});

  function leave(): void {
    if (!hasBacklog(spool)) return;
    requestSync();
    // A page that closes may be gone before its sync is registered, but a message still arrives.
    registration.active?.postMessage({ type });
  }

  listen('pagehide', leave, { signal });
  listen('visibilitychange', () => document.hidden && leave(), { signal });
  // At once, since a tab may also end without an event.
  listen('offline', requestSync, { signal });
  if (!navigator.onLine) requestSync();
}

/**
 * In a page: has the app's service worker ship what this tab leaves, also when the network only
 * comes back after it has closed. The service worker calls `runInServiceWorker`. Gives the undo.
 */
export function shipAfterClose(options: ServiceWorkerOptions = {}): () => void {
  checkKeys('shipAfterClose', options, 'logspool');
  const spool = spoolOf(options.logspool);
  const life = new AbortController();
  // There is none on plain http or a server, and a sandboxed frame may not even ask.
  const container = attempt(() => navigator.serviceWorker);
  outsideZone(() =>
    container?.ready.then((registration) => followPage(spool, registration, life.signal)),
  );
  return () => life.abort();
}
