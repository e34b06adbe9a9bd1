import { type Histogram, histogramOf } from '../model/histogram.js';
import { SEVERITIES, WARN_SEVERITY } from '../model/levels.js';
import type { Viewer } from '../viewer.js';
import { h, type View } from './dom.js';
import { clock, count, day, dayAndClock, duration, severityClass } from './format.js';

const MAX_BARS = { phone: 48, panel: 80, wide: 120 };
const TICKS = { phone: 3, panel: 5, wide: 5 };
/** A shorter drag, as a part of the width, is a click. */
const LEAST_BRUSH = 0.005;

const drawn = new WeakMap<Uint32Array, { maxBars: number; histogram: Histogram; bars: View }>();

function barsOf({ start, stepMs, bars }: Histogram): View {
  const sum = (counts: number[]): number => counts.reduce((a, b) => a + b);
  const highest = Math.max(1, ...bars.map(sum));
  const bar = (counts: number[], n: number): View => {
    const levels = counts.flatMap((total, at) =>
      total ? `${count(total)} ${SEVERITIES[at]!.name}` : [],
    );
    return h(
      'div.bar',
      {
        title: [`${dayAndClock(start + n * stepMs)}, for ${duration(stepMs)}`, ...levels].join(
          '\n',
        ),
      },
      counts.map(
        (total, severity) =>
          total > 0 &&
          h('i', {
            class: severityClass(severity),
            // One error among thousands of records must still show.
            style: `height:${(total / highest) * 100}%;min-height:${severity >= WARN_SEVERITY ? 3 : 1}px`,
          }),
      ),
    );
  };
  return h('div.bars', null, bars.map(bar));
}

function axis({ start, stepMs, bars }: Histogram, tickCount: number): View {
  const spanMs = bars.length * stepMs;
  const label = (time: number): string =>
    spanMs > 86_400_000
      ? `${day(time)} ${clock(time).slice(0, 5)}`
      : clock(time).slice(0, stepMs < 200 ? 12 : 8);
  const times = Array.from({ length: tickCount }, (_, n) => start + (spanMs * n) / (tickCount - 1));
  return h(
    'div.axis',
    null,
    times.map((time) => h('span', null, label(time))),
  );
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
      cursor >= 0 && cursor <= 1 && h('div.cursor', { style: `left:${cursor * 100}%` }),
      brush &&
        h('div.brush', {
          style: `left:${Math.min(...brush) * 100}%;width:${Math.abs(brush[1] - brush[0]) * 100}%`,
        }),
    ),
    axis(histogram, TICKS[viewer.width]),
  );
}
