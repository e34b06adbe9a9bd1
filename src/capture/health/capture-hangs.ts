import { ownChannel } from '../../channel/contract.js';
import { checkCount, checkKeys } from '../../options/check.js';
import { defer } from '../../platform/defer.js';
import { HEALTH_LOGGER } from '../../protocol/health.js';
import { type CaptureOptions, type Hooks, install, type Undo } from '../install.js';
import { DEFAULT_THRESHOLD_MS, keepHeartbeat } from './heartbeat.js';
import { listenToEngine } from './listen-to-engine.js';
import { type LongFrame, watchLongFrames } from './long-frames.js';
import { pageFacts } from './page-facts.js';

/** The options of `captureHangs`. */
export interface HangOptions extends CaptureOptions {
  /** How long the page must fail to answer, in ms. The default is 3,000, and the least 100. */
  threshold?: number;
}

const MIN_THRESHOLD_MS = 100;
/** The worker and the browser each tell of a hang that is over, within this time of each other. */
const GATHER_MS = 500;

/** What is known of a hang that has just ended. */
interface Evidence {
  /** The worker's word, which tells a hang from a sleeping laptop. */
  silence?: { durationMs: number; isOnRecord: boolean };
  /** The browser's, which is exact and names the script. */
  frame?: LongFrame;
}

function logEndedHangs(hooks: Hooks<number>): void {
  const { spool, log, signal, settings } = hooks;
  let gathering: { evidence: Evidence; cancel(): void } | undefined;

  function hasWorker(): boolean {
    const connection = ownChannel(spool)?.connection;
    return !!connection?.engine() && connection.thread() === 'worker';
  }

  function conclude(): void {
    const { silence, frame } = gathering?.evidence ?? {};
    gathering?.cancel();
    gathering = undefined;
    const isHang = silence?.isOnRecord || (frame && (silence || !hasWorker()));
    if (!isHang || signal.aborted) return;
    // One hang may be several frames, and the browser's figure is then too small.
    const duration = Math.max(frame?.durationMs ?? 0, silence?.isOnRecord ? silence.durationMs : 0);
    const { route } = pageFacts(spool);
    const alone = silence?.isOnRecord ? undefined : true;
    const data = { type: 'hang', duration, ended: true, alone, route, script: frame?.script };
    log.warn(`The page hung for ${duration} ms`, data);
  }

  function note(news: Evidence): void {
    if (news.silence && gathering?.evidence.silence) conclude();
    gathering ??= { evidence: {}, cancel: defer(conclude, GATHER_MS) };
    const { silence, frame } = Object.assign(gathering.evidence, news);
    if (silence && frame) conclude();
  }

  listenToEngine(hooks, (message) => message.type === 'silence' && note({ silence: message }));
  watchLongFrames(
    (frame) => frame.durationMs >= Math.min(...settings()) && note({ frame }),
    signal,
  );
}

/**
 * Logs to `capture.health` when a visible page stops answering. The worker writes and ships an error
 * while the hang lasts. When it is over, a warning gives its length and the script to blame.
 */
export function captureHangs(options: HangOptions = {}): Undo {
  checkKeys('captureHangs', options, 'threshold logspool');
  checkCount('threshold', options.threshold, MIN_THRESHOLD_MS);
  const { threshold = DEFAULT_THRESHOLD_MS } = options;
  if (!globalThis.document) return () => {};
  const undos = [
    install(HEALTH_LOGGER, options, logEndedHangs, { id: 'capture.hangs', settings: threshold }),
    keepHeartbeat(options, { thresholdMs: threshold }),
  ];
  return () => undos.forEach((undo) => undo());
}
