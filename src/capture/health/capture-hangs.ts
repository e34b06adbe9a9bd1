import { currentChannel } from '../../channel/contract.js';
import { withContext } from '../../loggers/context.js';
import { checkOptions } from '../../options/check-options.js';
import { defer } from '../../platform/defer.js';
import { stopwatch } from '../../platform/stopwatch.js';
import { HEALTH_LOGGER } from '../../protocol/health.js';
import { type CaptureOptions, type Hooks, install, type Undo } from '../install.js';
import { followPage, routeOf } from '../page-history.js';
import { DEFAULT_THRESHOLD_MS, keepHeartbeat } from './heartbeat.js';
import { listenToEngine } from './listen-to-engine.js';
import { type LongFrame, watchLongFrames } from './long-frames.js';

/** The options of `captureHangs`. */
export interface HangOptions extends CaptureOptions {
  /** How long the page must fail to answer, in ms. The default is 3,000, and the least 100. */
  threshold?: number;
}

/** The worker and the browser each tell of a hang that is over, within this time of each other. */
const GATHER_MS = 500;

/** What is known of a hang that has just ended. */
interface Evidence {
  /** The worker's report, which tells a hang from a sleeping laptop. */
  silence?: { durationMs: number; isLogged: boolean; endTime: number };
  /** The browser's, which is exact and names the script. */
  frame?: LongFrame;
}

function logEndedHangs(hooks: Hooks<HangOptions>): void {
  const { spool, log, signal, settings } = hooks;
  const stateAt = followPage(hooks);
  let gathering: { evidence: Evidence; cancel(): void } | undefined;

  function hasWorker(): boolean {
    const connection = currentChannel(spool)?.connection;
    return !!connection?.engine() && connection.thread() === 'worker';
  }

  function conclude(): void {
    const { silence, frame } = gathering?.evidence ?? {};
    gathering?.cancel();
    gathering = undefined;
    const isHang = silence?.isLogged || (frame && (silence || !hasWorker()));
    if (!isHang || signal.aborted) return;
    // One hang may be several frames, and the browser's figure is then too small.
    const duration = Math.max(frame?.durationMs ?? 0, silence?.isLogged ? silence.durationMs : 0);
    const startTime = frame?.startTime ?? (silence?.endTime ?? 0) - duration;
    const { context, href } = stateAt(startTime + duration / 2);
    const route = routeOf(spool, href);
    const alone = silence?.isLogged ? undefined : true;
    const data = { type: 'hang', duration, ended: true, alone, route, script: frame?.script };
    withContext(spool, context, () => log.warn(`The page hung for ${duration} ms`, data));
  }

  function addEvidence(found: Evidence): void {
    if (found.silence && gathering?.evidence.silence) conclude();
    gathering ??= { evidence: {}, cancel: defer(conclude, GATHER_MS) };
    const { silence, frame } = Object.assign(gathering.evidence, found);
    if (silence && frame) conclude();
  }

  listenToEngine(hooks, (message) => {
    if (message.type === 'silence') addEvidence({ silence: { ...message, endTime: stopwatch() } });
  });
  watchLongFrames(hooks, (frame) => {
    const isLong = ({ threshold = DEFAULT_THRESHOLD_MS }: HangOptions): boolean =>
      frame.durationMs >= threshold;
    if (settings().some(isLong)) addEvidence({ frame });
  });
}

/**
 * Logs to `capture.health` when a visible page stops answering. The worker writes and ships an error
 * while the hang lasts. When it is over, a warning gives its length and the script to blame.
 */
export function captureHangs(options: HangOptions = {}): Undo {
  checkOptions('capture', 'captureHangs', options);
  const { threshold = DEFAULT_THRESHOLD_MS } = options;
  if (!globalThis.document) return () => {};
  const undos = [
    install(HEALTH_LOGGER, options, logEndedHangs, 'capture.hangs'),
    keepHeartbeat({ ...options, thresholdMs: threshold }),
  ];
  return () => undos.forEach((undo) => undo());
}
