import { consentOf } from '../../channel/consent-state.js';
import { createEvent } from '../../loggers/create-event.js';
import { nodeOf } from '../../loggers/hierarchy.js';
import { offer } from '../../loggers/offer.js';
import type { Spool } from '../../loggers/spool.js';
import { currentVisit } from '../../loggers/visit.js';
import { now } from '../../platform/now.js';
import { HEALTH_LOGGER } from '../../protocol/health.js';
import type { StoreAccess } from '../../protocol/messages.js';
import { type AppInfo, type Context, type LogEvent, parseSnapshot } from '../../record/event.js';
import { isoTime } from '../../record/iso-time.js';
import { ERROR, INFO } from '../../record/level.js';
import { isFrame, type Mark } from './mark.js';

/** Whether this page has taken the place of the mark's, in the same tab. */
export function isSameTab(spool: Spool, mark: Mark): boolean {
  return mark.session === currentVisit(spool).session && !mark.isFrame && !isFrame();
}

/** When the mark's page last showed life. It may have logged after it last renewed the mark. */
export async function lastSeenOf(spool: Spool, mark: Mark): Promise<number> {
  async function readSummaries(): ReturnType<StoreAccess['summaries']> {
    // Few pages ever need it, and it brings Comlink.
    const { openStore } = await import('../../channel/open-store.js');
    return (await openStore(spool)).summaries();
  }
  const summaries = spool.front ? await readSummaries().catch(() => []) : [];
  // After a reload the session goes on, with this page's records.
  const before = isSameTab(spool, mark) ? performance.timeOrigin : Infinity;
  let { lastSeen } = mark;
  for (const [session, , lastTime] of summaries.flatMap(({ spans }) => spans)) {
    if (session === mark.session && lastTime < before) lastSeen = Math.max(lastSeen, lastTime);
  }
  return lastSeen;
}

/** No computer is shut down and back on the page this soon. */
const NO_RESTART_MS = 60_000;

/** What is known of a page that ended with no clean exit. */
export interface PageEnd {
  mark: Mark;
  hanging: boolean;
  /** This page saw it alive, so the browser itself has not been ended since. */
  wasSeenAlive: boolean;
}

/** Undefined is an ordinary end. */
function classifyEnd(spool: Spool, end: PageEnd): 'crash' | 'vanished' | undefined {
  const { mark, hanging, wasSeenAlive } = end;
  const { userAgent, maxTouchPoints } = navigator;
  const { wasDiscarded } = document as { wasDiscarded?: boolean };
  if (isSameTab(spool, mark) && wasDiscarded) return undefined;
  if (hanging) return 'crash';
  // Firefox often ends a closing tab before its clean exit is stored.
  if (userAgent.includes('Firefox/')) return 'vanished';
  // iOS ends pages freely, and may not have told one that it is hidden. An iPad says it is a Mac.
  const isIos =
    /iPhone|iPad/.test(userAgent) || (userAgent.includes('Macintosh') && maxTouchPoints > 1);
  if (isIos) return 'vanished';
  if (mark.visible) return 'crash';
  // Desktop Chromium lets a tab that it discards exit cleanly. Elsewhere hidden tabs end with no
  // event when memory is short, as they do everywhere when the computer is shut down.
  const discardsGently = wasDiscarded !== undefined && !/Android|CrOS/.test(userAgent);
  const hasBrowserLived = wasSeenAlive || now() - mark.lastSeen < NO_RESTART_MS;
  return discardsGently && hasBrowserLived ? 'crash' : 'vanished';
}

/** Logs the end of the mark's page in that page's session, with its release and its MDC. */
export function reportEnd(spool: Spool, end: PageEnd): void {
  const { mark, hanging } = end;
  const type = classifyEnd(spool, end);
  const level = type === 'crash' ? ERROR : INFO;
  const { lowest, appenders } = nodeOf(spool, HEALTH_LOGGER);
  if (!type || level.value < lowest) return;
  // What was noted without the consent to ship must not be shipped now.
  if (mark.consent !== 'ship' && consentOf(spool) === 'ship') return;

  const { session, appJson, mdcJson, route, visible, memory } = mark;
  const ownEvent = createEvent(spool, {
    origin: { name: HEALTH_LOGGER },
    level,
    message: type === 'crash' ? 'The page crashed' : 'The page ended without a clean exit',
    data: { type, lastSeen: isoTime(mark.lastSeen), route, visible, hanging, memory },
  });
  const app = parseSnapshot(appJson) as AppInfo | undefined;
  const mdc = parseSnapshot(mdcJson) as Context | undefined;
  const event: LogEvent = { ...ownEvent, session, app, appJson, mdc, mdcJson, ndc: undefined };
  for (const appender of appenders) offer(appender, event);
}
