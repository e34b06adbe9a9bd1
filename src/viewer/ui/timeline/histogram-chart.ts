import { type Histogram, histogramOf } from '../../../reading/view/histogram.js';
import type { Hits } from '../../../reading/view/sift.js';
import { duration } from '../../dom/format.js';
import { type Child, h, type Props, type View } from '../../dom/view.js';
import type { Width } from '../../model/screen.js';
import type { Viewer } from '../../model/viewer.js';
import { axisOf, barsOf } from './bars.js';
import { storyLanes } from './story-lanes.js';

const MAX_BARS = { phone: 48, panel: 80, wide: 120 };
const MAX_TICKS = { phone: 4, panel: 6, wide: 7 };
/** A shorter drag, as a part of the width, is a click. */
const LEAST_BRUSH = 0.005;

/** What changes only with the hits or the width. */
interface Chart {
  width: Width;
  histogram: Histogram;
  bars: View;
  lanes: Child;
}

const charts = new WeakMap<Hits, Chart>();

function chartOf(viewer: Viewer): Chart {
  const { width, log } = viewer;
  const { scope, hits, query } = log;
  const known = charts.get(hits);
  if (known?.width === width) return known;
  const from = Math.max(query.from ?? -Infinity, scope.start);
  const to = Math.max(from, Math.min(query.to ?? Infinity, scope.end));
  const histogram = histogramOf(hits.rows, { from, to }, MAX_BARS[width]);
  const chart = { width, histogram, bars: barsOf(histogram), lanes: storyLanes(viewer, histogram) };
  charts.set(hits, chart);
  return chart;
}

function placeOf({ clientX, currentTarget }: PointerEvent): number {
  const { left, width } = (currentTarget as Element).getBoundingClientRect();
  return Math.max(0, Math.min(1, (clientX - left) / width));
}

function brushHandlers(viewer: Viewer, { start, stepMs, bars }: Histogram): Props {
  return {
    onpointerdown(event: PointerEvent) {
      if (event.button) return;
      (event.currentTarget as Element).setPointerCapture(event.pointerId);
      viewer.set({ brush: { from: placeOf(event), to: placeOf(event) } });
    },
    onpointermove(event: PointerEvent) {
      const { brush } = viewer.screen;
      if (brush) viewer.set({ brush: { ...brush, to: placeOf(event) } });
    },
    onpointercancel: () => viewer.set({ brush: undefined }),
    onpointerup() {
      const { brush } = viewer.screen;
      if (!brush) return;
      viewer.set({ brush: undefined });
      const left = Math.min(brush.from, brush.to);
      const right = Math.max(brush.from, brush.to);
      const from = start + Math.floor(left * bars.length) * stepMs;
      const to = start + Math.ceil(right * bars.length) * stepMs - 1;
      if (right - left >= LEAST_BRUSH) return viewer.filter({ from, to });
      const first = viewer.list.rows.find(({ time }) => time >= from);
      viewer.list.select(first, 'centre');
    },
  };
}

/** Levels over time, under the session's story. A drag filters by time, and a click goes there. */
export function histogramChart(viewer: Viewer): View {
  const { histogram, bars, lanes } = chartOf(viewer);
  const { start, stepMs } = histogram;
  const { brush } = viewer.screen;
  const selectedTime = viewer.list.selected?.time ?? -Infinity;
  const cursor = (selectedTime - start) / (histogram.bars.length * stepMs);
  const label = `Levels over time, ${duration(stepMs)} a bar`;
  return h(
    'div.histogram',
    null,
    lanes,
    h(
      'div.plot',
      { role: 'img', 'aria-label': label, ...brushHandlers(viewer, histogram) },
      bars,
      cursor >= 0 && cursor <= 1 && h('div.cursor', { style: `translate:${cursor * 100}%` }),
      brush &&
        h('div.brush', {
          style: `left:${Math.min(brush.from, brush.to) * 100}%;width:${Math.abs(brush.to - brush.from) * 100}%`,
        }),
    ),
    axisOf(histogram, MAX_TICKS[viewer.width]),
  );
}
