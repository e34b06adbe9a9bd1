import type { TargetedPointerEvent, VNode } from 'preact';
import { useMemo, useState } from 'preact/hooks';
import { type Histogram, histogramOf } from '../../../reading/view/histogram.js';
import type { Parent } from '../../components/controls.js';
import { duration } from '../../components/format.js';
import { useViewer } from '../context.js';
import { Axis, Bars } from './bars.js';
import { EventLanes } from './event-lanes.js';

const MAX_BARS = { phone: 48, panel: 80, wide: 120 };
const MAX_TICKS = { phone: 3, panel: 5, wide: 6 };
/** A shorter drag, as a part of the width, is a click. */
const LEAST_BRUSH = 0.005;

type PlotEvent = TargetedPointerEvent<HTMLElement>;

/** From 0 at the plot's left to 1 at its right. */
function placeOf({ clientX, currentTarget }: PlotEvent): number {
  const { left, width } = currentTarget.getBoundingClientRect();
  return Math.max(0, Math.min(1, (clientX - left) / width));
}

/** Holds the bars. A drag filters by time, and a click goes there. */
function Plot({ histogram, children }: Parent & { histogram: Histogram }): VNode {
  const viewer = useViewer();
  const { start, stepMs, bars } = histogram;
  const [brush, setBrush] = useState<[from: number, to: number]>();
  const [left = 0, right = 0] = [...(brush ?? [])].sort((a, b) => a - b);
  const cursor = ((viewer.list.selected?.time ?? -Infinity) - start) / (bars.length * stepMs);

  function onPointerDown(event: PlotEvent): void {
    if (event.button) return;
    event.currentTarget.setPointerCapture(event.pointerId);
    setBrush([placeOf(event), placeOf(event)]);
  }

  function onPointerUp(): void {
    if (!brush) return;
    setBrush(undefined);
    const from = start + Math.floor(left * bars.length) * stepMs;
    const to = start + Math.ceil(right * bars.length) * stepMs - 1;
    if (right - left >= LEAST_BRUSH) return viewer.filter({ from, to });
    viewer.list.select(
      viewer.list.rows.find(({ time }) => time >= from),
      'centre',
    );
  }

  return (
    <div
      class="plot"
      role="img"
      aria-label={`Levels over time, ${duration(stepMs)} a bar`}
      onPointerDown={onPointerDown}
      onPointerMove={(event) => brush && setBrush([brush[0], placeOf(event)])}
      onPointerCancel={() => setBrush(undefined)}
      onPointerUp={onPointerUp}
    >
      {children}
      {cursor >= 0 && cursor <= 1 && (
        <div class="cursor" style={{ translate: `${cursor * 100}%` }} />
      )}
      {brush && (
        <div class="brush" style={{ left: `${left * 100}%`, width: `${(right - left) * 100}%` }} />
      )}
    </div>
  );
}

/** Levels over time, under the session's events. */
export function HistogramChart(): VNode {
  const { width, log } = useViewer();
  const { scope, hits, query } = log;
  // Kept as elements, so that a new selection renders only the cursor.
  const { histogram, lanes, bars, axis } = useMemo(() => {
    const from = Math.max(query.from ?? -Infinity, scope.start);
    const to = Math.max(from, Math.min(query.to ?? Infinity, scope.end));
    const counted = histogramOf(hits.rows, { from, to }, MAX_BARS[width]);
    return {
      histogram: counted,
      lanes: <EventLanes histogram={counted} />,
      bars: <Bars {...counted} />,
      axis: <Axis {...counted} maxTicks={MAX_TICKS[width]} />,
    };
  }, [hits, width]);
  return (
    <div class="histogram">
      {lanes}
      <Plot histogram={histogram}>{bars}</Plot>
      {axis}
    </div>
  );
}
