import { snapshotContext } from '../../loggers/snapshot-context.js';
import { redactorOf, type Spool } from '../../loggers/spool.js';
import { currentVisit } from '../../loggers/visit.js';
import type { PageFacts } from '../../protocol/health.js';
import { shorten } from '../../values/serialise.js';
import { shortUrl, withoutContent } from '../urls.js';

const MAX_ROUTE_CHARS = 2000;

/** The session, release, MDC and route as they are now. */
export function pageFacts(spool: Spool): PageFacts {
  const redactor = redactorOf(spool);
  const { session, mdc } = currentVisit(spool);
  const route = redactor.maskText(shortUrl(withoutContent(location.href)));
  return {
    session,
    appJson: snapshotContext(spool.configuration?.app ?? {}, undefined, redactor).json,
    mdcJson: snapshotContext(mdc, undefined, redactor).json,
    route: shorten(route, MAX_ROUTE_CHARS),
  };
}

/** What the facts are made from. Comparing these costs far less than making the facts. */
export function factSources(spool: Spool): unknown[] {
  return [currentVisit(spool), spool.configuration, location.href];
}

export function isSameList(one: unknown[], other: unknown[]): boolean {
  return one.length === other.length && one.every((value, index) => value === other[index]);
}
