import { snapshotContext } from '../../loggers/snapshot-context.js';
import { redactorOf, type Spool } from '../../loggers/spool.js';
import { currentVisit } from '../../loggers/visit.js';
import type { PageFacts } from '../../protocol/health.js';
import { routeOf } from '../page-history.js';

/** The session, release, MDC and route as they are now. */
export function pageFacts(spool: Spool): PageFacts {
  const redactor = redactorOf(spool);
  const { session, mdc } = currentVisit(spool);
  return {
    session,
    appJson: snapshotContext(spool.configuration?.app ?? {}, undefined, redactor).json,
    mdcJson: snapshotContext(mdc, undefined, redactor).json,
    route: routeOf(spool, location.href),
  };
}

/** What the facts are made from. Comparing these costs far less than making the facts. */
export function factSources(spool: Spool): unknown[] {
  return [currentVisit(spool), spool.configuration, location.href];
}

export function isSameList(one: unknown[], other: unknown[]): boolean {
  return one.length === other.length && one.every((value, index) => value === other[index]);
}
