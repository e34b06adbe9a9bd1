// Browsers tell of a slow interaction or a hang afterwards, when the user or the route may be another.
import { currentContext } from '../loggers/context.js';
import { type CallContext, redactorOf, type Spool } from '../loggers/spool.js';
import { currentVisit } from '../loggers/visit.js';
import { stopwatch } from '../platform/stopwatch.js';
import { shorten } from '../values/serialise.js';
import type { Hooks } from './install.js';
import { maskUrl, shortUrl } from './urls.js';

const MAX_STATES = 100;
const MAX_ROUTE_CHARS = 2000;

/** Who used the page, and at which address. */
export interface PageState {
  context: CallContext;
  href: string;
}

/** An address as records name it: the path, with its query masked. */
export function routeOf(spool: Spool, href: string): string {
  return shorten(redactorOf(spool).maskText(shortUrl(maskUrl(spool, href))), MAX_ROUTE_CHARS);
}

/** Calls `listener` after each change of the session, the MDC or, where browsers say so, the route. */
export function onPageChange(
  { spool, signal }: Pick<Hooks, 'spool' | 'signal'>,
  listener: () => void,
): void {
  spool.visitListeners ??= new Set();
  spool.visitListeners.add(listener);
  signal.addEventListener('abort', () => spool.visitListeners?.delete(listener));
  navigationApi()?.addEventListener('currententrychange', listener, { signal });
}

function navigationApi(): EventTarget | undefined {
  const { navigation } = globalThis as { navigation?: EventTarget };
  // An element may have that id.
  return navigation && 'currentEntry' in navigation ? navigation : undefined;
}

/** Gives a function that tells the page's state at a time of `performance.now()`. */
export function followPage(hooks: Hooks): (time: number) => PageState {
  const { spool } = hooks;
  const first = { context: currentContext(spool), href: location.href };
  const changes: (PageState & { since: number })[] = [];

  function noteChange(): void {
    const { session, mdc } = currentVisit(spool);
    const context = { session, mdc, ndc: undefined };
    changes.push({ context, href: location.href, since: stopwatch() });
    if (changes.length > MAX_STATES) changes.shift();
  }
  noteChange();
  onPageChange(hooks, noteChange);

  return (time) => {
    const { context, href } = changes.findLast(({ since }) => since <= time) ?? first;
    return { context, href: navigationApi() ? href : location.href };
  };
}
