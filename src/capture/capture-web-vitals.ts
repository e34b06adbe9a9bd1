import {
  type INPAttribution,
  type MetricWithAttribution,
  onCLS,
  onFCP,
  onINP,
  onLCP,
  onTTFB,
} from 'web-vitals/attribution';
import { getLogger } from '../loggers/logger.js';
import { attempt } from '../platform/attempt.js';
import { install, type Installation, type Undo } from './install.js';
import { maskUrl } from './mask-url.js';

const LOGGER = 'capture.vitals';
/** LCP, CLS and INP can change with every frame, so a change waits this long for a later one. */
const SETTLE_MS = 1000;

type Report = (metric: MetricWithAttribution) => void;

const round = (value: number): number => +value.toFixed(value < 1 ? 4 : 1);

/** The attribution's own numbers and texts. The performance entries beside them are bulky. */
function plainAttribution(attribution: object): Record<string, unknown> {
  const script = (attribution as INPAttribution).longestScript?.entry;
  const fields = {
    ...attribution,
    scriptUrl: script?.sourceURL || undefined,
    scriptFunction: script?.sourceFunctionName || undefined,
  };
  const plain: Record<string, unknown> = {};
  for (const [key, value] of Object.entries(fields) as [string, unknown][]) {
    if (typeof value === 'number') plain[key] = round(value);
    if (typeof value === 'string') plain[key] = /url$/i.test(key) ? maskUrl(value) : value;
  }
  return plain;
}

function logMetric(metric: MetricWithAttribution): void {
  const { name, rating } = metric;
  const value = round(metric.value);
  getLogger(LOGGER)[rating === 'poor' ? 'warn' : 'info'](
    `${name} ${name === 'CLS' ? value : `${Math.round(value)} ms`} (${rating})`,
    { name, value, rating, attribution: plainAttribution(metric.attribution) },
  );
}

/**
 * Logs LCP, CLS, INP, FCP and TTFB to `capture.vitals`, with rating and attribution. A value is
 * logged again when it changes, so an export has it while the page is still open: the last one counts.
 */
export function captureWebVitals(): Undo {
  if (!globalThis.document) return () => {};
  return install(LOGGER, ({ listen, signal }, page: Installation<void> & { report?: Report }) => {
    const waiting = new Map<string, MetricWithAttribution>();
    let timer: ReturnType<typeof setTimeout> | undefined;
    function logWaiting(): void {
      clearTimeout(timer);
      timer = undefined;
      for (const metric of waiting.values()) attempt(() => logMetric(metric));
      waiting.clear();
    }
    listen('visibilitychange', logWaiting);
    listen('pagehide', logWaiting);
    signal.addEventListener('abort', logWaiting);

    const isObserving = !!page.report;
    page.report = (metric) => {
      if (signal.aborted) return;
      if (/FCP|TTFB/.test(metric.name)) return attempt(() => logMetric(metric));
      waiting.set(metric.name, metric);
      // A hidden page may never run another task.
      if (document.hidden) logWaiting();
      else timer ??= setTimeout(logWaiting, SETTLE_MS);
    };
    // web-vitals cannot be stopped, so its observers are made once and serve any later capture.
    if (isObserving) return;
    for (const observe of [onTTFB, onFCP, onLCP, onCLS, onINP]) {
      attempt(() => observe((metric) => page.report!(metric), { reportAllChanges: true }));
    }
  });
}
