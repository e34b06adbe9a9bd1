import type { Spool } from '../../loggers/spool.js';
import type { Hooks } from '../install.js';
import { maskSelector } from '../interactions/privacy.js';
import { maskScriptUrl, maskUrlsIn } from '../urls.js';

/** The parts of Chromium's `PerformanceScriptTiming` that are used here. */
interface ScriptTiming {
  duration: number;
  /** The time spent in `alert` and the like. */
  pauseDuration: number;
  invoker: string;
  sourceURL: string;
  sourceFunctionName: string;
  sourceCharPosition: number;
}

/** The script that ran longest in a hang. */
export interface BlamedScript {
  url: string;
  function: string | undefined;
  /** In characters from the start of its file. */
  position: number;
  /** What called it, such as `BUTTON#pay.onclick`. */
  invoker: string;
  duration: number;
}

/** A time in which the page drew nothing. */
export interface LongFrame {
  startTime: number;
  durationMs: number;
  script: BlamedScript | undefined;
}

const ENTRY_TYPE = 'long-animation-frame';

function blame(spool: Spool, script: ScriptTiming): BlamedScript {
  return {
    url: maskScriptUrl(spool, script.sourceURL),
    function: script.sourceFunctionName || undefined,
    position: script.sourceCharPosition,
    invoker: maskUrlsIn(spool, script.invoker).replace(/^\w+#.*/, maskSelector),
    duration: Math.round(script.duration),
  };
}

function toLongFrame(
  spool: Spool,
  entry: PerformanceEntry & { scripts?: ScriptTiming[] },
): LongFrame {
  const scripts = [...(entry.scripts ?? [])].sort((a, b) => b.duration - a.duration);
  const pausedMs = scripts.reduce((sum, { pauseDuration }) => sum + pauseDuration, 0);
  const [longest] = scripts;
  return {
    startTime: entry.startTime,
    durationMs: Math.round(entry.duration - pausedMs),
    script: longest && blame(spool, longest),
  };
}

/** Tells of each long frame until the undo, in browsers that measure them. */
export function watchLongFrames(
  { spool, signal }: Hooks,
  onFrame: (frame: LongFrame) => void,
): void {
  if (!globalThis.PerformanceObserver?.supportedEntryTypes?.includes(ENTRY_TYPE)) return;
  const observer = new PerformanceObserver((list) => {
    for (const entry of list.getEntries()) onFrame(toLongFrame(spool, entry));
  });
  observer.observe({ type: ENTRY_TYPE });
  signal.addEventListener('abort', () => observer.disconnect());
}
