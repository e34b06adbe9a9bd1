import { SEVERITIES, WARN_SEVERITY } from '../../../reading/levels.js';
import { type Histogram, roundStep } from '../../../reading/view/histogram.js';
import { clock, count, day, dayAndClock, duration, severityClass } from '../../dom/format.js';
import { h, type View } from '../../dom/view.js';

const MINUTE_MS = 60_000;
const DAY_MS = 86_400_000;

/** One error among thousands of records must still show. */
const leastHeight = (severity: number): number => (severity >= WARN_SEVERITY ? 0.07 : 0.02);

/** A path for each severity. Nothing here moves by layout, which would add to the page's CLS. */
export function barsOf({ start, stepMs, bars }: Histogram): View {
  const highest = Math.max(1, ...bars.map((counts) => counts.reduce((a, b) => a + b)));
  const paths = SEVERITIES.map(() => '');
  let top = 1;
  bars.forEach((counts, n) => {
    let y = 0;
    counts.forEach((total, severity) => {
      if (!total) return;
      const height = Math.max(total / highest, leastHeight(severity));
      y -= height;
      paths[severity] += `M${n} ${y}h.86v${height}h-.86z`;
    });
    top = Math.max(top, -y);
  });
  const titleOf = (counts: number[], n: number): string => {
    const levels = SEVERITIES.map(({ name }, severity) => {
      const total = counts[severity];
      return total ? `\n${count(total)} ${name}` : '';
    });
    return `${dayAndClock(start + n * stepMs)}, for ${duration(stepMs)}${levels.join('')}`;
  };
  const shapes = paths.map((d, severity) => h('path', { d, class: severityClass(severity) }));
  const spans = bars.map((counts, n) => h('div', { title: titleOf(counts, n) }));
  const viewBox = `0 ${-top} ${bars.length} ${top}`;
  return h(
    'div',
    null,
    h('svg.bars', { viewBox, preserveAspectRatio: 'none' }, shapes),
    h('div.spans', null, spans),
  );
}

/** The times under the bars. */
export function axisOf({ start, stepMs, bars }: Histogram, maxTicks: number): View {
  const spanMs = bars.length * stepMs;
  const tickMs = roundStep(spanMs / maxTicks);
  const clockChars = tickMs < 1000 ? 12 : tickMs < MINUTE_MS ? 8 : 5;
  const offsetMs = new Date(start).getTimezoneOffset() * MINUTE_MS;
  // Ticks fall on round times of the reader's zone.
  const first = Math.ceil((start - offsetMs) / tickMs) * tickMs + offsetMs;
  // The last stretch has no room for a label.
  const end = start + spanMs * 0.88;
  const ticks: View[] = [];
  for (let time = first; time < end; time += tickMs) {
    const style = `translate:${((time - start) / spanMs) * 100}%`;
    const date = spanMs > DAY_MS && `${day(time)} `;
    ticks.push(h('span', { style }, date, tickMs < DAY_MS && clock(time).slice(0, clockChars)));
  }
  return h('div.axis', { 'aria-hidden': true }, ticks);
}
