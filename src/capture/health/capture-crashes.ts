import { reportProblem } from '../../loggers/report-problem.js';
import { type Spool, spoolOf, storageNameOf } from '../../loggers/spool.js';
import { checkOptions } from '../../options/check-options.js';
import { backgroundTimer } from '../../platform/background-timer.js';
import { randomId } from '../../platform/random-id.js';
import { HEALTH_LOGGER } from '../../protocol/health.js';
import { openMarks } from '../../protocol/marks.js';
import { type CaptureOptions, type Hooks, install, type Undo } from '../install.js';
import { keepHeartbeat } from './heartbeat.js';
import { keepMark } from './keep-mark.js';
import { watchMarks } from './watch-marks.js';

/** A page that still runs this long after it was about to be left has stayed. */
const STAYED_AFTER_MS = 5000;

/** The page's present run in each instance, while it has one. */
const runs = new WeakMap<Spool, { id: string; controller: AbortController }>();

async function watchRun(spool: Spool, id: string, signal: AbortSignal): Promise<void> {
  const marks = await openMarks(storageNameOf(spool));
  try {
    const run = { spool, id, marks, signal };
    if (!signal.aborted) await Promise.all([keepMark(run), watchMarks(run)]);
  } finally {
    marks.close();
  }
}

function followRuns({ spool, listen, signal }: Hooks): void {
  function begin(): void {
    if (runs.has(spool) || signal.aborted) return;
    const controller = new AbortController();
    const id = randomId();
    runs.set(spool, { id, controller });
    watchRun(spool, id, controller.signal).catch((error) => {
      if (!controller.signal.aborted) reportProblem(spool, 'crashes cannot be noticed here', error);
    });
  }

  function end(): void {
    runs.get(spool)?.controller.abort();
    runs.delete(spool);
  }

  // A frozen or cached page may be discarded at any time, and that is no crash.
  for (const type of ['pagehide', 'freeze']) listen(type, end);
  for (const type of ['pageshow', 'resume']) listen(type, begin);
  // Firefox decides before `pagehide` whether to cache a page, and won't if that holds a lock.
  if (navigator.userAgent.includes('Firefox/')) {
    listen('beforeunload', () => {
      end();
      backgroundTimer(begin, STAYED_AFTER_MS);
    });
  }
  signal.addEventListener('abort', end);
  begin();
}

/**
 * Logs an error to `capture.health` for a page that ended without a clean exit. The next page of the
 * origin, or another open tab, writes it into the session that crashed.
 */
export function captureCrashes(options: CaptureOptions = {}): Undo {
  checkOptions('capture', 'captureCrashes', options);
  if (!globalThis.document || !globalThis.indexedDB) return () => {};
  const undos = [
    install(HEALTH_LOGGER, options, followRuns, 'capture.crashes'),
    keepHeartbeat({ ...options, markId: () => runs.get(spoolOf(options.logspool))?.id }),
  ];
  return () => undos.forEach((undo) => undo());
}
