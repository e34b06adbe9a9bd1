import { checkOptions } from '../options/check-options.js';
import { attempt } from '../platform/attempt.js';
import { outsideZone } from '../platform/outside-zone.js';
import { type CaptureOptions, type Hooks, install, type Undo } from './install.js';
import { maskUrl, shortUrl } from './urls.js';

function followConnection({ log, listen }: Hooks): void {
  function logConnection(): void {
    const online = navigator.onLine;
    log[online ? 'info' : 'warn'](online ? 'online' : 'offline', { type: 'connection', online });
  }
  listen('online', logConnection);
  listen('offline', logConnection);
  if (navigator.onLine === false) logConnection();
}

function followRoutes({ spool, log, listen, wrap, signal }: Hooks): void {
  let lastUrl = location.href;

  // One change may be told in several ways, and a router may replace only the entry's state.
  function logRoute(): void {
    const { href } = location;
    if (signal.aborted || href === lastUrl) return;
    const route = { type: 'route', from: maskUrl(spool, lastUrl), to: maskUrl(spool, href) };
    lastUrl = href;
    log.info(`route ${shortUrl(route.to)}`, route);
  }

  const thenLogRoute: ProxyHandler<History['pushState']> = {
    apply(...call) {
      const result: unknown = Reflect.apply(...call);
      attempt(() => outsideZone(logRoute));
      return result;
    },
  };
  for (const method of ['pushState', 'replaceState'] as const) {
    wrap(Object.getPrototypeOf(history) as History, method, thenLogRoute);
    // A router's own method may call the one that the prototype had before.
    if (Object.hasOwn(history, method)) wrap(history, method, thenLogRoute);
  }
  listen('popstate', logRoute);
  listen('hashchange', logRoute);
  // Routers built on the Navigation API touch none of the above.
  const { navigation } = globalThis as { navigation?: EventTarget };
  if (navigation?.addEventListener) listen('currententrychange', logRoute, navigation);
}

function followPage(hooks: Hooks): void {
  const { spool, log, listen } = hooks;
  const url = maskUrl(spool, location.href);
  log.info(`page ${shortUrl(url)}`, {
    type: 'page',
    url,
    referrer: maskUrl(spool, document.referrer) || undefined,
  });
  followRoutes(hooks);
  listen('visibilitychange', () => {
    const state = document.visibilityState;
    log.info(`page ${state}`, { type: 'visibility', state });
  });
}

/** Logs the page's address, route changes, going offline and being hidden to `capture.navigation`. */
export function captureNavigation(options: CaptureOptions = {}): Undo {
  checkOptions('capture', 'captureNavigation', options);
  return install('capture.navigation', options, (hooks) => {
    // A worker has a connection, but no page.
    if (globalThis.document) followPage(hooks);
    followConnection(hooks);
  });
}
