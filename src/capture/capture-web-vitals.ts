import type * as WebVitals from 'web-vitals/attribution';
import { withContext } from '../loggers/context.js';
import { reportProblem } from '../loggers/report-problem.js';
import { type Spool, storageNameOf } from '../loggers/spool.js';
import { checkOptions } from '../options/check-options.js';
import { attempt } from '../platform/attempt.js';
import { defer } from '../platform/defer.js';
import { globalState } from '../platform/global-state.js';
import { outsideZone } from '../platform/outside-zone.js';
import { type CaptureOptions, type Hooks, install, type Undo } from './install.js';
import { maskSelector } from './interactions/privacy.js';
import { followPage, type PageState, routeOf } from './page-history.js';
import { maskUrl } from './urls.js';

/** LCP, CLS and INP can change with every frame, so a change waits this long for a later one. */
const SETTLE_MS = 1000;
/** The package's own copy, for a page with neither a bundler nor an import map. */
const UNBUNDLED = '../vendor/web-vitals.js';

type Metric = WebVitals.MetricWithAttribution;
type Report = (metric: Metric) => void;

const round = (value: number): number => +value.toFixed(value < 1 ? 4 : 1);

function maskField(spool: Spool, key: string, value: string): string {
  if (/url$/i.test(key)) return maskUrl(spool, value);
  // Only what the user touched can tell what was entered.
  return key === 'interactionTarget' ? maskSelector(value) : value;
}

/** The attribution's own numbers and texts. The performance entries beside them are bulky. */
function plainAttribution(spool: Spool, attribution: object): Record<string, unknown> {
  const script = (attribution as WebVitals.INPAttribution).longestScript?.entry;
  const fields = {
    ...attribution,
    scriptUrl: script?.sourceURL || undefined,
    scriptFunction: script?.sourceFunctionName || undefined,
  };
  const plain: Record<string, unknown> = {};
  for (const [key, value] of Object.entries(fields) as [string, unknown][]) {
    if (typeof value === 'number') plain[key] = round(value);
    if (typeof value === 'string') plain[key] = maskField(spool, key, value);
  }
  return plain;
}

/** The page's state when the measure was taken. One of the load has the route that was loaded. */
function causeOf(metric: Metric, stateAt: (time: number) => PageState): PageState {
  if (metric.name === 'INP') return stateAt(metric.attribution.interactionTime ?? Infinity);
  if (metric.name === 'CLS') return stateAt(metric.attribution.largestShiftTime ?? Infinity);
  const { context, href } = stateAt((metric.navigationStartTime ?? 0) + metric.value);
  return { context, href: metric.navigationURL ?? href };
}

function logMetric({ spool, log }: Hooks, metric: Metric, { context, href }: PageState): void {
  const { name, rating, id, navigationType } = metric;
  const value = round(metric.value);
  const amount = name === 'CLS' ? value : `${Math.round(value)} ms`;
  const attribution = plainAttribution(spool, metric.attribution);
  const data = {
    name,
    value,
    rating,
    id,
    route: routeOf(spool, href),
    navigationType,
    attribution,
  };
  const level = rating === 'poor' ? 'warn' : 'info';
  withContext(spool, context, () => log[level](`${name} ${amount} (${rating})`, data));
}

function createReport(hooks: Hooks): Report {
  const { spool, signal } = hooks;
  const stateAt = followPage(hooks);
  /** By id, which is new for each visit to a page that comes back from the back/forward cache. */
  const waiting = new Map<string, () => void>();

  function logWaiting(): void {
    for (const log of waiting.values()) attempt(log);
    waiting.clear();
    spool.beforeFlush?.delete(logWaiting);
  }
  signal.addEventListener('abort', logWaiting);

  return (metric) => {
    if (signal.aborted) return;
    const cause = causeOf(metric, stateAt);
    const log = (): void => logMetric(hooks, metric, cause);
    if (/FCP|TTFB/.test(metric.name)) return attempt(log);
    if (!waiting.size) defer(logWaiting, SETTLE_MS);
    waiting.set(metric.id, log);
    spool.beforeFlush ??= new Set();
    spool.beforeFlush.add(logWaiting);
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
    (cause) => reportProblem(spool, 'web-vitals could not be loaded', cause),
  );
}

/**
 * Logs LCP, CLS, INP, FCP and TTFB to `capture.vitals`, with rating and attribution. A value is
 * logged again when it changes, so an export has it while the page is still open: the last one counts.
 */
export function captureWebVitals(options: CaptureOptions = {}): Undo {
  checkOptions('capture', 'captureWebVitals', options);
  return globalThis.document ? install('capture.vitals', options, watchVitals) : () => {};
}
