import type { VNode } from 'preact';
import { SEVERITIES, WARN_SEVERITY } from '../../../reading/levels.js';
import { type Histogram, roundStep } from '../../../reading/view/histogram.js';
import {
  clock,
  count,
  day,
  dayAndClock,
  duration,
  severityClass,
  shortDay,
} from '../../components/format.js';

const MINUTE_MS = 60_000;
const DAY_MS = 86_400_000;
const YEAR_MS = 365 * DAY_MS;

/** One error among thousands of records must still show. */
const leastHeight = (severity: number): number => (severity >= WARN_SEVERITY ? 0.07 : 0.02);

/** A path for each severity. Nothing here moves by layout, which would add to the page's CLS. */
export function Bars({ start, stepMs, bars }: Histogram): VNode {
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
  return (
    <div>
      <svg class="bars" viewBox={`0 ${-top} ${bars.length} ${top}`} preserveAspectRatio="none">
        {paths.map((d, severity) => (
          <path d={d} class={severityClass(severity)} />
        ))}
      </svg>
      <div class="spans">
        {bars.map((counts, n) => (
          <div title={titleOf(counts, n)} />
        ))}
      </div>
    </div>
  );
}

/** The times under the bars. */
export function Axis({ start, stepMs, bars, maxTicks }: Histogram & { maxTicks: number }): VNode {
  const spanMs = bars.length * stepMs;
  const tickMs = roundStep(spanMs / maxTicks);
  const clockChars = tickMs < 1000 ? 12 : tickMs < MINUTE_MS ? 8 : 5;
  const offsetMs = new Date(start).getTimezoneOffset() * MINUTE_MS;
  // Ticks fall on round times of the reader's zone.
  const first = Math.ceil((start - offsetMs) / tickMs) * tickMs + offsetMs;
  // The last stretch has no room for a label.
  const end = start + spanMs * 0.88;
  const ticks: VNode[] = [];
  for (let time = first; time < end; time += tickMs) {
    // With milliseconds, the first label needs the room of the second.
    if (time === first + tickMs && clockChars > 8) continue;
    // The first label has the whole date, which the rows below leave out.
    const date = time === first || spanMs > YEAR_MS ? day(time) : spanMs > DAY_MS && shortDay(time);
    const label = [date, tickMs < DAY_MS && clock(time).slice(0, clockChars)].filter(Boolean);
    ticks.push(
      <span style={{ translate: `${((time - start) / spanMs) * 100}%` }}>{label.join(', ')}</span>,
    );
  }
  return (
    <div class="axis" aria-hidden="true">
      {ticks}
    </div>
  );
}
