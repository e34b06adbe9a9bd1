import { getLogger } from '../loggers/logger.js';
import { install, type Undo } from './install.js';
import { maskUrl, shortUrl } from './mask-url.js';

const LOGGER = 'capture.navigation';

/** Logs the page's address, route changes, going offline and being hidden to `capture.navigation`. */
export function captureNavigation(): Undo {
  return install(LOGGER, ({ listen, wrap, signal }) => {
    const log = getLogger(LOGGER);
    const logConnection = (): void => {
      const online = navigator.onLine;
      log[online ? 'info' : 'warn'](online ? 'online' : 'offline', { type: 'connection', online });
    };
    listen('online', logConnection);
    listen('offline', logConnection);
    // A worker has no more than that.
    if (!globalThis.document) return;

    let current = location.href;
    const url = maskUrl(current);
    const referrer = maskUrl(document.referrer) || undefined;
    log.info(`page ${shortUrl(url)}`, { type: 'page', url, referrer });
    if (!navigator.onLine) logConnection();

    // One change may be told in several ways, and a router may replace only the entry's state.
    const logRoute = (): void => {
      if (signal.aborted || location.href === current) return;
      const from = maskUrl(current);
      const to = maskUrl((current = location.href));
      log.info(`route ${shortUrl(to)}`, { type: 'route', from, to });
    };
    for (const method of ['pushState', 'replaceState'] as const) {
      wrap(
        history,
        method,
        (original) =>
          new Proxy(original, {
            apply(...call) {
              const result: unknown = Reflect.apply(...call);
              logRoute();
              return result;
            },
          }),
      );
    }
    listen('popstate', logRoute);
    listen('hashchange', logRoute);
    // Routers built on the Navigation API touch none of the above.
    const { navigation } = globalThis as { navigation?: EventTarget };
    navigation?.addEventListener?.('currententrychange', logRoute, { signal });

    listen('visibilitychange', () => {
      const state = document.visibilityState;
      log.info(`page ${state}`, { type: 'visibility', state });
    });
  });
}
