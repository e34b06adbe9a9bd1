import { attempt } from '../platform/attempt.js';
import { listen } from '../platform/listen.js';
import { randomId } from '../platform/random-id.js';
import type { Context } from '../record/event.js';
import { serialise } from '../values/serialise.js';
import { redactorOf, type Spool, storageNameOf, type Visit } from './spool.js';

type SavedVisit = [session: string, mdc: Context, inUse: boolean];
type NavigationEntry = PerformanceNavigationTiming & { activationStart?: number };

const keyOf = (spool: Spool): string => `${storageNameOf(spool)}.session`;

/** Node has a `sessionStorage` too, which all requests of a server would share. */
const tabStorage = (): Storage | undefined => (globalThis.document ? sessionStorage : undefined);

/** A page's script may have overwritten `self`, but not `window`. */
const isFrame = (): boolean => window.top !== window;

const isPrerendering = (): boolean =>
  !!(globalThis.document as { prerendering?: boolean } | undefined)?.prerendering;

/** Changes the visit and saves it. It is marked as in use until the page goes. */
export function saveVisit(spool: Spool, visit: Visit): void {
  spool.visit = visit;
  const mdc = serialise(visit.mdc, redactorOf(spool)).json;
  const saved = `["${visit.session}",${mdc},${!visit.left}]`;
  attempt(() => tabStorage()?.setItem(keyOf(spool), saved));
  spool.visitListeners?.forEach((listener) => attempt(listener));
}

/**
 * A duplicated tab gets a copy of the storage while the original still uses it. A frame, a
 * prerendered page and a reload after a crash find the same mark, but belong to the same visit.
 */
function isSameTab(): boolean {
  const entries = attempt(() => performance.getEntriesByType('navigation')) ?? [];
  const [entry] = entries as NavigationEntry[];
  return isFrame() || isPrerendering() || entry?.type === 'reload' || !!entry?.activationStart;
}

function readVisit(spool: Spool): Visit | undefined {
  return attempt(() => {
    const saved = tabStorage()?.getItem(keyOf(spool));
    if (!saved) return undefined;
    const [session, mdc, inUse] = JSON.parse(saved) as SavedVisit;
    return { session: inUse && !isSameTab() ? randomId() : session, mdc };
  });
}

function resumeVisit(spool: Spool): Visit {
  const visit = readVisit(spool) ?? { session: randomId(), mdc: {} };
  saveVisit(spool, visit);
  return visit;
}

/**
 * A prerendered page has worked on a copy of the storage, and gets the tab's own when it is shown.
 * It keeps what it put into the MDC, unless the tab has changed that key or its session meanwhile.
 */
function rejoinTab(spool: Spool, copied: Visit): void {
  const own = currentVisit(spool);
  const tab = readVisit(spool) ?? own;
  const mdc = { ...tab.mdc };
  for (const [key, value] of Object.entries(tab.session === copied.session ? own.mdc : {})) {
    if (mdc[key] === copied.mdc[key]) mdc[key] = value;
  }
  saveVisit(spool, { session: tab.session, mdc });
}

/** This tab's visit, resumed or begun on first use. */
export function currentVisit(spool: Spool): Visit {
  if (spool.visit) return spool.visit;
  const visit = resumeVisit(spool);
  listen('pagehide', () => {
    // A frame's copy may be out of date, and must not overwrite the page's.
    if (!isFrame()) saveVisit(spool, { ...currentVisit(spool), left: true });
  });
  listen<PageTransitionEvent>('pageshow', ({ persisted }) => {
    // While the page was in the back/forward cache, another one may have signed the user out.
    if (persisted) resumeVisit(spool);
  });
  // In the capture phase, to come before the app's own listeners.
  if (isPrerendering())
    listen('prerenderingchange', () => rejoinTab(spool, visit), { capture: true });
  return visit;
}
