import type * as WebVitals from 'web-vitals/attribution';
import type { Logger } from '../loggers/logger.js';
import { storageNameOf } from '../loggers/spool.js';
import { reportTrouble } from '../loggers/trouble.js';
import { checkKeys } from '../options/check.js';
import { attempt } from '../platform/attempt.js';
import { defer } from '../platform/defer.js';
import { globalState } from '../platform/global-state.js';
import { outsideZone } from '../platform/outside-zone.js';
import { type CaptureOptions, type Hooks, install, type Undo } from './install.js';
import { withoutContent } from './urls.js';

/** LCP, CLS and INP can change with every frame, so a change waits this long for a later one. */
const SETTLE_MS = 1000;
/** The package's own copy, for a page with neither a bundler nor an import map. */
const UNBUNDLED = '../vendor/web-vitals.js';

type Metric = WebVitals.MetricWithAttribution;
type Report = (metric: Metric) => void;

const round = (value: number): number => +value.toFixed(value < 1 ? 4 : 1);

/** The attribution's own numbers and texts. The performance entries beside them are bulky. */
function plainAttribution(attribution: object): Record<string, unknown> {
  const script = (attribution as WebVitals.INPAttribution).longestScript?.entry;
  const fields = {
    ...attribution,
    scriptUrl: script?.sourceURL || undefined,
    scriptFunction: script?.sourceFunctionName || undefined,
  };
  const plain: Record<string, unknown> = {};
  for (const [key, value] of Object.entries(fields) as [string, unknown][]) {
    if (typeof value === 'number') plain[key] = round(value);
    if (typeof value === 'string') plain[key] = withoutContent(value);
  }
  return plain;
}

function logMetric(log: Logger, metric: Metric): void {
  const { name, rating, id, navigationType } = metric;
  const value = round(metric.value);
  const amount = name === 'CLS' ? value : `${Math.round(value)} ms`;
  const attribution = plainAttribution(metric.attribution);
  const data = { name, value, rating, id, navigationType, attribution };
  log[rating === 'poor' ? 'warn' : 'info'](`${name} ${amount} (${rating})`, data);
}

function createReport({ log, signal }: Hooks): Report {
  /** By id, which is new for each visit to a page that comes back from the back/forward cache. */
  const waiting = new Map<string, Metric>();

  function logWaiting(): void {
    for (const metric of waiting.values()) attempt(() => logMetric(log, metric));
    waiting.clear();
  }
  signal.addEventListener('abort', logWaiting);

  return (metric) => {
    if (signal.aborted) return;
    if (/FCP|TTFB/.test(metric.name)) return attempt(() => logMetric(log, metric));
    if (!waiting.size) defer(logWaiting, SETTLE_MS);
    waiting.set(metric.id, metric);
    // A hidden page may never run another task.
    if (document.hidden) logWaiting();
  };
}

/** The browser keeps what it has measured, so the library may come late. */
function loadLibrary(): Promise<typeof WebVitals> {
  return import('web-vitals/attribution').catch(
    () => import(/* webpackIgnore: true */ /* @vite-ignore */ UNBUNDLED),
  );
}

function observe({ onTTFB, onFCP, onLCP, onCLS, onINP }: typeof WebVitals, report: Report): void {
  for (const onMetric of [onTTFB, onFCP, onLCP, onCLS, onINP]) {
    attempt(() => outsideZone(() => onMetric(report, { reportAllChanges: true })));
  }
}

function watchVitals(hooks: Hooks): void {
  const { spool } = hooks;
  // web-vitals cannot be stopped, so its observers are made once and serve any later capture.
  const observers = globalState<{ report?: Report }>(`${storageNameOf(spool)}.vitals`, () => ({}));
  const areMade = !!observers.report;
  observers.report = createReport(hooks);
  if (areMade) return;
  loadLibrary().then(
    (library) => observe(library, (metric) => observers.report?.(metric)),
    (cause) => reportTrouble(spool, 'web-vitals could not be loaded', cause),
  );
}

/**
 * Logs LCP, CLS, INP, FCP and TTFB to `capture.vitals`, with rating and attribution. A value is
 * logged again when it changes, so an export has it while the page is still open: the last one counts.
 */
export function captureWebVitals(options: CaptureOptions = {}): Undo {
  checkKeys('captureWebVitals', options, 'logspool');
  return globalThis.document ? install('capture.vitals', options, watchVitals) : () => {};
}
