import { checkKeys } from '../options/check.js';
import { attempt } from '../platform/attempt.js';
import { outsideZone } from '../platform/outside-zone.js';
import { type CaptureOptions, type Hooks, install, type Undo } from './install.js';
import { shortUrl, withoutContent } from './urls.js';

const currentUrl = (): string => withoutContent(location.href);

function followConnection({ log, listen }: Hooks): void {
  function logConnection(): void {
    const online = navigator.onLine;
    log[online ? 'info' : 'warn'](online ? 'online' : 'offline', { type: 'connection', online });
  }
  listen('online', logConnection);
  listen('offline', logConnection);
  if (navigator.onLine === false) logConnection();
}

function followRoutes({ log, listen, wrap, signal }: Hooks): void {
  let lastUrl = currentUrl();

  // One change may be told in several ways, and a router may replace only the entry's state.
  function logRoute(): void {
    const route = { type: 'route', from: lastUrl, to: currentUrl() };
    if (signal.aborted || route.to === route.from) return;
    lastUrl = route.to;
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
    const wrapIn = (owner: History): void =>
      wrap(owner, method, (original) => new Proxy(original, thenLogRoute));
    wrapIn(Object.getPrototypeOf(history) as History);
    // A router's own method may call the one that the prototype had before.
    if (Object.hasOwn(history, method)) wrapIn(history);
  }
  listen('popstate', logRoute);
  listen('hashchange', logRoute);
  // Routers built on the Navigation API touch none of the above.
  const { navigation } = globalThis as { navigation?: EventTarget };
  if (navigation?.addEventListener) listen('currententrychange', logRoute, navigation);
}

function followPage(hooks: Hooks): void {
  const { log, listen } = hooks;
  const url = currentUrl();
  log.info(`page ${shortUrl(url)}`, {
    type: 'page',
    url,
    referrer: document.referrer || undefined,
  });
  followRoutes(hooks);
  listen('visibilitychange', () => {
    const state = document.visibilityState;
    log.info(`page ${state}`, { type: 'visibility', state });
  });
}

/** Logs the page's address, route changes, going offline and being hidden to `capture.navigation`. */
export function captureNavigation(options: CaptureOptions = {}): Undo {
  checkKeys('captureNavigation', options, 'logspool');
  return install('capture.navigation', options, (hooks) => {
    // A worker has a connection, but no page.
    if (globalThis.document) followPage(hooks);
    followConnection(hooks);
  });
}
