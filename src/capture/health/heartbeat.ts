import { engineListenersOf, currentChannel } from '../../channel/contract.js';
import { nodeOf } from '../../loggers/hierarchy.js';
import { type Spool, spoolOf } from '../../loggers/spool.js';
import { backgroundTimer } from '../../platform/background-timer.js';
import { HEALTH_LOGGER, type Heartbeat, type WatchedPage } from '../../protocol/health.js';
import { ERROR } from '../../record/level.js';
import { type CaptureOptions, type Hooks, install, type Undo } from '../install.js';
import { onPageChange } from '../page-history.js';
import { listenToEngine } from './listen-to-engine.js';
import { factSources, isSameList, pageFacts } from './page-facts.js';
import { watchDialogs } from './watch-dialogs.js';

export const DEFAULT_THRESHOLD_MS = 3000;
/** A loop that changes the MDC again and again must still look like a hang. */
const MAX_UNASKED_HEARTBEATS = 10;

/** What a capture wants of the worker's watch. */
export interface WatchSettings extends CaptureOptions {
  /** Hangs of this length are to be logged. */
  thresholdMs?: number;
  /** Gives the mark that is to be flagged during a hang. */
  markId?(): string | undefined;
}

/** The stored logs that an error of the health logger reaches. */
function filesOf(spool: Spool): string[] {
  const { appenders, lowest } = nodeOf(spool, HEALTH_LOGGER);
  const files = appenders
    .filter(({ threshold }) => Math.max(lowest, threshold?.value ?? lowest) <= ERROR.value)
    .flatMap(({ storedAs }) => storedAs ?? []);
  return [...new Set(files)];
}

function answerWorker(hooks: Hooks<WatchSettings>): void {
  const { spool, listen, signal, settings } = hooks;
  /** What the last facts were made from. They are made and sent only when this changes. */
  let sentSources: unknown[] = [];
  let hasLeft = false;
  let unasked = 0;
  const findFrames = watchDialogs(hooks, pauseWatch, sendHeartbeat);

  function send(heartbeat: Heartbeat): void {
    const connection = currentChannel(spool)?.connection;
    if (connection?.thread() === 'worker') connection.engine()?.watchPage(heartbeat);
  }

  function pauseWatch(): void {
    sentSources = [];
    send(false);
  }

  function watchedPage(thresholds: number[], markId: string | undefined): WatchedPage {
    return {
      ...pageFacts(spool),
      thresholdMs: thresholds.length ? Math.min(...thresholds) : DEFAULT_THRESHOLD_MS,
      files: thresholds.length ? filesOf(spool) : [],
      markId,
    };
  }

  function sendHeartbeat(): void {
    if (document.hidden || hasLeft || signal.aborted) return pauseWatch();
    const thresholds = settings().flatMap(({ thresholdMs }) => thresholdMs ?? []);
    const [markId] = settings().flatMap((own) => own.markId?.() ?? []);
    const { appenders, lowest } = nodeOf(spool, HEALTH_LOGGER);
    const from = [...factSources(spool), appenders, lowest, markId, `${thresholds}`];
    const isSame = isSameList(from, sentSources);
    sentSources = from;
    send(isSame || watchedPage(thresholds, markId));
  }

  function follow(type: string, leaves: boolean): void {
    listen(type, () => {
      hasLeft = leaves;
      sendHeartbeat();
    });
  }

  listenToEngine(hooks, ({ type }) => {
    if (type === 'started') sentSources = [];
    if (type === 'heartbeat') {
      unasked = 0;
      findFrames();
    }
    // New records often come with a new route or configuration, which the worker should know of.
    if (type === 'started' || type === 'heartbeat' || type === 'progress') sendHeartbeat();
  });
  listen('visibilitychange', sendHeartbeat);
  for (const type of ['pagehide', 'freeze']) follow(type, true);
  for (const type of ['pageshow', 'resume']) follow(type, false);
  // The question "Leave site?" stops the page too. The timer fires once it has been answered.
  listen('beforeunload', () => {
    pauseWatch();
    backgroundTimer(sendHeartbeat, 0);
  });
  // A route's first render is where a page is likeliest to hang, and a sign-in comes just before one.
  onPageChange(hooks, () => {
    unasked++;
    if (unasked <= MAX_UNASKED_HEARTBEATS) sendHeartbeat();
  });
  signal.addEventListener('abort', pauseWatch);
}

/** Has the worker watch the page while it is visible. Hangs and crashes share the one watch. */
export function keepHeartbeat(settings: WatchSettings): Undo {
  const undo = install(HEALTH_LOGGER, settings, answerWorker, 'capture.heartbeat');
  // The page may hang before the worker next asks, so it answers now, with these settings too.
  for (const listener of engineListenersOf(spoolOf(settings.logspool)))
    listener({ type: 'heartbeat' });
  return undo;
}
