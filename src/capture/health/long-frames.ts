import { withoutContent } from '../urls.js';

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
  durationMs: number;
  script: BlamedScript | undefined;
}

const ENTRY_TYPE = 'long-animation-frame';

function blame(script: ScriptTiming): BlamedScript {
  return {
    url: withoutContent(script.sourceURL),
    function: script.sourceFunctionName || undefined,
    position: script.sourceCharPosition,
    invoker: script.invoker,
    duration: Math.round(script.duration),
  };
}

function toLongFrame(entry: PerformanceEntry & { scripts?: ScriptTiming[] }): LongFrame {
  const scripts = [...(entry.scripts ?? [])].sort((a, b) => b.duration - a.duration);
  const pausedMs = scripts.reduce((sum, { pauseDuration }) => sum + pauseDuration, 0);
  const [longest] = scripts;
  return { durationMs: Math.round(entry.duration - pausedMs), script: longest && blame(longest) };
}

/** Tells of each long frame until `signal` is aborted, in browsers that measure them. */
export function watchLongFrames(onFrame: (frame: LongFrame) => void, signal: AbortSignal): void {
  if (!globalThis.PerformanceObserver?.supportedEntryTypes?.includes(ENTRY_TYPE)) return;
  const observer = new PerformanceObserver((list) => {
    for (const entry of list.getEntries()) onFrame(toLongFrame(entry));
  });
  observer.observe({ type: ENTRY_TYPE });
  signal.addEventListener('abort', () => observer.disconnect());
}
