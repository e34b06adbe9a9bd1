import { SEVERITIES, WARN_SEVERITY } from '../../reading/levels.js';
import { type Histogram, histogramOf, roundStep } from '../../reading/view/histogram.js';
import type { Viewer } from '../viewer.js';
import { h, type View } from './dom.js';
import { clock, count, day, dayAndClock, duration, severityClass } from './format.js';

const MAX_BARS = { phone: 48, panel: 80, wide: 120 };
const MAX_TICKS = { phone: 4, panel: 6, wide: 7 };
/** A shorter drag, as a part of the width, is a click. */
const LEAST_BRUSH = 0.005;

const drawn = new WeakMap<Uint32Array, { maxBars: number; histogram: Histogram; bars: View }>();

/** A path for each severity. Nothing here moves by layout, which would add to the page's CLS. */
function barsOf({ start, stepMs, bars }: Histogram): View {
  // One error among thousands of records must still show.
  const leastHeight = (severity: number): number => (severity >= WARN_SEVERITY ? 0.07 : 0.02);
  const highest = Math.max(1, ...bars.map((counts) => counts.reduce((a, b) => a + b)));
  const paths = SEVERITIES.map(() => '');
  let top = 1;
  bars.forEach((counts, n) => {
    let y = 0;
    counts.forEach((total, severity) => {
      const height = Math.max(total / highest, leastHeight(severity));
      if (total) paths[severity] += `M${n} ${(y -= height)}h.86v${height}h-.86z`;
    });
    top = Math.max(top, -y);
  });
  const titleOf = (counts: number[], n: number): string => {
    const levels = counts.map((total, at) =>
      total ? `\n${count(total)} ${SEVERITIES[at]!.name}` : '',
    );
    return `${dayAndClock(start + n * stepMs)}, for ${duration(stepMs)}${levels.join('')}`;
  };
  return h(
    'div',
    null,
    h(
      'svg.bars',
      { viewBox: `0 ${-top} ${bars.length} ${top}`, preserveAspectRatio: 'none' },
      paths.map((d, severity) => h('path', { d, class: severityClass(severity) })),
    ),
    h(
      'div.spans',
      null,
      bars.map((counts, n) => h('div', { title: titleOf(counts, n) })),
    ),
  );
}

function axis({ start, stepMs, bars }: Histogram, maxTicks: number): View {
  const spanMs = bars.length * stepMs;
  const tickMs = roundStep(spanMs / maxTicks);
  const ticks: View[] = [];
  // The last stretch has no room for a label.
  for (
    let time = Math.ceil(start / tickMs) * tickMs;
    time < start + spanMs * 0.88;
    time += tickMs
  ) {
    const text = clock(time).slice(0, tickMs < 1000 ? 12 : tickMs < 60_000 ? 8 : 5);
    const style = `translate:${((time - start) / spanMs) * 100}%`;
    ticks.push(h('span', { style }, spanMs > 86_400_000 && `${day(time)} `, text));
  }
  return h('div.axis', null, ticks);
}

/** Levels over time. A drag filters by time, and a click goes there. */
export function histogramChart(viewer: Viewer): View {
  const { table, scope, hits, query } = viewer.log;
  const maxBars = MAX_BARS[viewer.width];
  if (drawn.get(hits.rows)?.maxBars !== maxBars) {
    const from = Math.max(query.from ?? -Infinity, scope.start);
    const to = Math.max(from, Math.min(query.to ?? Infinity, scope.end));
    const histogram = histogramOf(table, hits.rows, [from, to], maxBars);
    drawn.set(hits.rows, { maxBars, histogram, bars: barsOf(histogram) });
  }
  const { histogram, bars } = drawn.get(hits.rows)!;
  const {
    start,
    stepMs,
    bars: { length },
  } = histogram;
  const placeOf = ({ clientX, currentTarget }: PointerEvent): number => {
    const { left, width } = (currentTarget as Element).getBoundingClientRect();
    return Math.max(0, Math.min(1, (clientX - left) / width));
  };

  const handlers = {
    onpointerdown(event: PointerEvent) {
      if (event.button) return;
      (event.currentTarget as Element).setPointerCapture(event.pointerId);
      viewer.set({ brush: [placeOf(event), placeOf(event)] });
    },
    onpointermove(event: PointerEvent) {
      if (viewer.screen.brush) viewer.set({ brush: [viewer.screen.brush[0], placeOf(event)] });
    },
    onpointercancel: () => viewer.set({ brush: undefined }),
    onpointerup() {
      const { brush } = viewer.screen;
      if (!brush) return;
      viewer.set({ brush: undefined });
      const [left, right] = [Math.min(...brush), Math.max(...brush)];
      const from = start + Math.floor(left * length) * stepMs;
      const to = start + Math.ceil(right * length) * stepMs - 1;
      if (right - left >= LEAST_BRUSH) return viewer.filter({ from, to });
      viewer.list.select(
        viewer.list.rows.find((index) => table.times[index]! >= from),
        'centre',
      );
    },
  };

  const { brush } = viewer.screen;
  const { selected } = viewer.list;
  const cursor = selected === undefined ? -1 : (table.times[selected]! - start) / (length * stepMs);
  return h(
    'div.histogram',
    { role: 'img', 'aria-label': `Levels over time, ${duration(stepMs)} a bar` },
    h(
      'div.plot',
      handlers,
      bars,
      cursor >= 0 && cursor <= 1 && h('div.cursor', { style: `translate:${cursor * 100}%` }),
      brush &&
        h('div.brush', {
          style: `left:${Math.min(...brush) * 100}%;width:${Math.abs(brush[1] - brush[0]) * 100}%`,
        }),
    ),
    axis(histogram, MAX_TICKS[viewer.width]),
  );
}
