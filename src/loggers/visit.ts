import { attempt } from '../platform/attempt.js';
import { listen } from '../platform/listen.js';
import { randomId } from '../platform/random-id.js';
import type { Context } from '../record/event.js';
import { serialise } from '../values/serialise.js';
import { redactorOf, type Spool, storageNameOf, type Visit } from './spool.js';

type SavedVisit = [session: string, mdc: Context, inUse: boolean];

const keyOf = (spool: Spool): string => `${storageNameOf(spool)}.session`;

/** Node has a `sessionStorage` too, which all requests of a server would share. */
const tabStorage = (): Storage | undefined => (globalThis.document ? sessionStorage : undefined);

/** A page's script may have overwritten `self`, but not `window`. */
const isFrame = (): boolean => window.top !== window;

/** Changes the visit and saves it. It is marked as in use until the page goes. */
export function saveVisit(spool: Spool, visit: Visit): void {
  spool.visit = visit;
  const mdc = serialise(visit.mdc, redactorOf(spool)).json;
  const saved = `["${visit.session}",${mdc},${!visit.left}]`;
  attempt(() => tabStorage()?.setItem(keyOf(spool), saved));
}

function wasReloaded(): boolean {
  const entries = attempt(() => performance.getEntriesByType('navigation')) ?? [];
  const [navigation] = entries as PerformanceNavigationTiming[];
  return navigation?.type === 'reload';
}

function readVisit(spool: Spool): Visit | undefined {
  const saved = tabStorage()?.getItem(keyOf(spool));
  if (!saved) return undefined;
  const [session, mdc, inUse] = JSON.parse(saved) as SavedVisit;
  // A duplicated tab gets a copy of the storage while the original still uses it. A frame, or a
  // reload after a crash, finds the same mark but belongs to the same visit.
  const isCopy = inUse && !isFrame() && !wasReloaded();
  return { session: isCopy ? randomId() : session, mdc };
}

function resumeVisit(spool: Spool): Visit {
  const visit = attempt(() => readVisit(spool)) ?? { session: randomId(), mdc: {} };
  saveVisit(spool, visit);
  return visit;
}

function followPage(spool: Spool): void {
  listen('pagehide', () => {
    // A frame's copy may be out of date, and must not overwrite the page's.
    if (!isFrame()) saveVisit(spool, { ...currentVisit(spool), left: true });
  });
  listen<PageTransitionEvent>('pageshow', ({ persisted }) => {
    // While the page was in the back/forward cache, another one may have signed the user out.
    if (persisted) resumeVisit(spool);
  });
}

/** This tab's visit, resumed or begun on first use. */
export function currentVisit(spool: Spool): Visit {
  if (spool.visit) return spool.visit;
  followPage(spool);
  return resumeVisit(spool);
}
