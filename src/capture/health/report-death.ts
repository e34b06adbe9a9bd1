import { consentOf } from '../../channel/consent-state.js';
import { createEvent } from '../../loggers/create-event.js';
import { nodeOf } from '../../loggers/hierarchy.js';
import { offer } from '../../loggers/offer.js';
import type { Spool } from '../../loggers/spool.js';
import { currentVisit } from '../../loggers/visit.js';
import { now } from '../../platform/now.js';
import { HEALTH_LOGGER } from '../../protocol/health.js';
import { type AppInfo, type Context, type LogEvent, parseSnapshot } from '../../record/event.js';
import { isoTime } from '../../record/iso-time.js';
import { ERROR, INFO } from '../../record/level.js';
import { isFrame, type Mark } from './mark.js';

/** Whether this page has taken the place of the mark's, in the same tab. */
export function isSameTab(spool: Spool, mark: Mark): boolean {
  return mark.session === currentVisit(spool).session && !mark.isFrame && !isFrame();
}

/** No computer is shut down and back on the page this soon. */
const NO_RESTART_MS = 60_000;

/** What is known of a page that ended with no goodbye. */
export interface Death {
  mark: Mark;
  hanging: boolean;
  /** This page saw it alive, so the browser itself has not been ended since. */
  isWitnessed: boolean;
}

/** Undefined is an ordinary end. */
function verdictOn(spool: Spool, death: Death): 'crash' | 'vanished' | undefined {
  const { mark, hanging, isWitnessed } = death;
  const { userAgent } = navigator;
  const { wasDiscarded } = document as { wasDiscarded?: boolean };
  if (isSameTab(spool, mark) && wasDiscarded) return undefined;
  if (hanging) return 'crash';
  // Firefox often ends a closing tab before its goodbye is stored.
  if (userAgent.includes('Firefox/')) return 'vanished';
  if (mark.visible) return 'crash';
  // Desktop Chromium lets a tab that it discards say goodbye. Elsewhere hidden tabs end without a
  // word when memory is short, as they do everywhere when the computer is shut down.
  const discardsGently = wasDiscarded !== undefined && !/Android|CrOS/.test(userAgent);
  const hasBrowserLived = isWitnessed || now() - mark.lastSeen < NO_RESTART_MS;
  return discardsGently && hasBrowserLived ? 'crash' : 'vanished';
}

/** Logs the end of the mark's page in that page's session, with its release and its MDC. */
export function reportDeath(spool: Spool, death: Death): void {
  const { mark, hanging } = death;
  const type = verdictOn(spool, death);
  const level = type === 'crash' ? ERROR : INFO;
  const { lowest, appenders } = nodeOf(spool, HEALTH_LOGGER);
  if (!type || level.value < lowest) return;
  // What was noted without the consent to ship must not be shipped now.
  if (mark.consent !== 'ship' && consentOf(spool) === 'ship') return;

  const { session, appJson, mdcJson, route, visible, memory } = mark;
  const ownEvent = createEvent(spool, {
    origin: { name: HEALTH_LOGGER },
    level,
    message: type === 'crash' ? 'The page crashed' : 'The page ended without a goodbye',
    data: { type, lastSeen: isoTime(mark.lastSeen), route, visible, hanging, memory },
  });
  const app = parseSnapshot(appJson) as AppInfo | undefined;
  const mdc = parseSnapshot(mdcJson) as Context | undefined;
  const event: LogEvent = { ...ownEvent, session, app, appJson, mdc, mdcJson, ndc: undefined };
  for (const appender of appenders) offer(appender, event);
}
