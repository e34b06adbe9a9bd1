import type { Context } from '../record/event.js';
import { currentRedactor } from '../values/redactor.js';
import { serialise } from '../values/serialise.js';
import { randomId, shared } from './spool.js';
import { attempt } from './trouble.js';

/** What outlives a reload of the tab. */
export interface Visit {
  session: string;
  /** Replaced, never changed, so that its JSON can be cached. */
  mdc: Context;
  /** The page has been hidden for good, or is in the back/forward cache. */
  left?: boolean;
}

const STORAGE_KEY = 'logspool.session';

type Saved = [session: string, mdc: Context, inUse: boolean];

/** Changes the visit and saves it. It is marked as in use until the page goes. */
export function saveVisit(visit: Visit): Visit {
  const mdc = serialise(visit.mdc, currentRedactor()).json;
  attempt(
    () =>
      document && sessionStorage.setItem(STORAGE_KEY, `["${visit.session}",${mdc},${!visit.left}]`),
  );
  return (shared().visit = visit);
}

function loadVisit(): Visit {
  const saved = attempt(() => {
    const [session, mdc, inUse] = JSON.parse(
      (document && sessionStorage.getItem(STORAGE_KEY))!,
    ) as Saved;
    // A duplicated tab gets a copy of the storage while the original still uses it. A frame, or a
    // reload after a crash, finds the same mark but belongs to the same visit.
    const [navigation] = performance.getEntriesByType(
      'navigation',
    ) as PerformanceNavigationTiming[];
    const isCopy = inUse && top === self && navigation?.type !== 'reload';
    return { session: isCopy ? randomId() : session, mdc };
  });
  return saveVisit(saved ?? { session: randomId(), mdc: {} });
}

/** This tab's visit, resumed or begun on first use. */
export function currentVisit(): Visit {
  const state = shared();
  if (!state.visit) {
    // A frame's copy may be out of date, and must not overwrite the page's.
    globalThis.addEventListener?.(
      'pagehide',
      () => top === self && saveVisit({ ...state.visit!, left: true }),
    );
    // While the page was in the back/forward cache, another one may have signed the user out.
    globalThis.addEventListener?.('pageshow', (event) => event.persisted && loadVisit());
  }
  return state.visit ?? loadVisit();
}
