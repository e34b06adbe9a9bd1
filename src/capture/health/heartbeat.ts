import { engineListenersOf, ownChannel } from '../../channel/contract.js';
import { nodeOf } from '../../loggers/hierarchy.js';
import { type Spool, spoolOf } from '../../loggers/spool.js';
import { attempt } from '../../platform/attempt.js';
import { backgroundTimer } from '../../platform/background-timer.js';
import { HEALTH_LOGGER, type Heartbeat, type WatchedPage } from '../../protocol/health.js';
import { ERROR } from '../../record/level.js';
import { type CaptureOptions, type Hooks, install, type Undo } from '../install.js';
import { listenToEngine } from './listen-to-engine.js';
import { factSources, isSameList, pageFacts } from './page-facts.js';

export const DEFAULT_THRESHOLD_MS = 3000;
/** These stop the page while it waits for the user. */
const DIALOGS = ['alert', 'confirm', 'prompt', 'print'] as const;

/** What a capture wants of the worker's watch. */
export interface WatchSettings {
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
  const { spool, listen, wrap, signal, settings } = hooks;
  /** What the worker's facts were made from. As a rule nothing has changed, and none are made. */
  let toldFrom: unknown[] = [];
  let hasLeft = false;

  function send(heartbeat: Heartbeat): void {
    const connection = ownChannel(spool)?.connection;
    if (connection?.thread() === 'worker') connection.engine()?.watchPage(heartbeat);
  }

  function rest(): void {
    toldFrom = [];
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

  function beat(): void {
    if (document.hidden || hasLeft || signal.aborted) return rest();
    const thresholds = settings().flatMap(({ thresholdMs }) => thresholdMs ?? []);
    const [markId] = settings().flatMap((own) => own.markId?.() ?? []);
    const { appenders, lowest } = nodeOf(spool, HEALTH_LOGGER);
    const from = [...factSources(spool), appenders, lowest, markId, `${thresholds}`];
    const isSame = isSameList(from, toldFrom);
    toldFrom = from;
    send(isSame || watchedPage(thresholds, markId));
  }

  function follow(type: string, leaves: boolean): void {
    listen(type, () => {
      hasLeft = leaves;
      beat();
    });
  }

  listenToEngine(hooks, ({ type }) => {
    if (type === 'started') toldFrom = [];
    // New records often come with a new user or route, which the worker should know of.
    if (type === 'started' || type === 'heartbeat' || type === 'progress') beat();
  });
  listen('visibilitychange', beat);
  for (const type of ['pagehide', 'freeze']) follow(type, true);
  for (const type of ['pageshow', 'resume']) follow(type, false);
  // The question "Leave site?" stops the page too. The timer fires once it has been answered.
  listen('beforeunload', () => {
    rest();
    backgroundTimer(beat, 0);
  });
  // A route's first render is where a page is likeliest to hang.
  const { navigation } = globalThis as { navigation?: EventTarget };
  if (navigation?.addEventListener) listen('currententrychange', beat, navigation);

  const restMeanwhile: ProxyHandler<never> = {
    apply(...call) {
      if (!signal.aborted) attempt(rest);
      try {
        return Reflect.apply(...call);
      } finally {
        if (!signal.aborted) attempt(beat);
      }
    },
  };
  for (const name of DIALOGS) wrap(window, name, (show) => new Proxy(show as never, restMeanwhile));
  signal.addEventListener('abort', rest);
}

/** Has the worker watch the page while it is visible. Hangs and crashes share the one watch. */
export function keepHeartbeat(options: CaptureOptions, settings: WatchSettings): Undo {
  const undo = install(HEALTH_LOGGER, options, answerWorker, { id: 'capture.heartbeat', settings });
  // The page may hang before the worker next asks, so it answers now, with these settings too.
  for (const listener of engineListenersOf(spoolOf(options.logspool)))
    listener({ type: 'heartbeat' });
  return undo;
}
