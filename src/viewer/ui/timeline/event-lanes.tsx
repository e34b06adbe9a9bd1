import type { VNode } from 'preact';
import {
  type EventKind,
  eventKindOf,
  incidentsOf,
  routeOf,
  type Topic,
  topicOf,
} from '../../../reading/view/events.js';
import type { Histogram } from '../../../reading/view/histogram.js';
import { recordOf, type Row } from '../../../reading/view/record-table.js';
import type { Parent } from '../../components/controls.js';
import { clock, duration, oneLine } from '../../components/format.js';
import { Icon } from '../../components/icon.js';
import { eventsIn } from '../../model/derived.js';
import { useViewer } from '../context.js';

/** How many rows of one bar are parsed in search of a route, among records of other kinds. */
const MAX_TRIES_PER_BAR = 8;

/** The stretch of time that the lanes show. */
class Span {
  constructor(private readonly histogram: Histogram) {}

  /** From 0 to 100 within the span. */
  percentOf(time: number): number {
    const { start, stepMs, bars } = this.histogram;
    return ((time - start) / (stepMs * bars.length)) * 100;
  }

  /** The number of the bar. All that is earlier than the span shares the one before it. */
  barOf(time: number): number {
    const { start, stepMs } = this.histogram;
    return Math.max(-1, Math.floor((time - start) / stepMs));
  }

  /** Marks are placed by `translate`, since a move by layout would add to the page's CLS. */
  styleOf(from: number, to = from): string {
    const [left = 0, right = 0] = [from, to].map((time) =>
      Math.max(0, Math.min(100, this.percentOf(time))),
    );
    return `translate:${left}cqw;--length:${right - left}cqw`;
  }
}

/** The last row of that kind in each bar, since there is no room for more. */
function lastPerBar(rows: Row[], kind: EventKind, span: Span): Row[] {
  const found = new Map<number, Row>();
  const tries = new Map<number, number>();
  for (const row of [...rows].reverse()) {
    const bar = span.barOf(row.time);
    const tried = tries.get(bar) ?? 0;
    if (found.has(bar) || tried >= MAX_TRIES_PER_BAR || span.percentOf(row.time) > 100) continue;
    tries.set(bar, tried + 1);
    if (eventKindOf(recordOf(row)) === kind) found.set(bar, row);
  }
  return [...found.values()].reverse();
}

interface MarkProps extends Parent {
  kind: EventKind;
  row: Row;
  label: string;
  style: string;
}

function Mark({ kind, row, label, style, children }: MarkProps): VNode {
  const viewer = useViewer();
  // The list has the same records for the keyboard, without hundreds of stops before it.
  const tabIndex = kind === 'hang' || kind === 'crash' ? 0 : -1;
  return (
    <button
      class={`mark ${kind}`}
      title={label}
      aria-label={label}
      style={style}
      tabIndex={tabIndex}
      onClick={() => viewer.inspect(row)}
    >
      {children}
    </button>
  );
}

/** Above the bars: the routes, and below them what the user did, hangs and crashes. */
export function EventLanes({ histogram }: { histogram: Histogram }): VNode | null {
  const { log } = useViewer();
  const { scope } = log;
  const span = new Span(histogram);
  const events = eventsIn(log);
  const rowsOn = (topic: Topic): Row[] =>
    events.filter(({ origin }) => topicOf(origin.logger) === topic);

  const routes = lastPerBar(rowsOn('navigation'), 'route', span).flatMap((row, n, all) => {
    const route = oneLine(routeOf(recordOf(row)), 100);
    const sessionEnd = scope.sessions.find(({ id }) => id === row.origin.session)?.end ?? scope.end;
    const end = Math.min(all[n + 1]?.time ?? Infinity, sessionEnd);
    if (span.percentOf(end) < 0) return [];
    const label = `Route ${route}, ${clock(row.time)}`;
    return (
      <Mark key={row} kind="route" row={row} label={label} style={span.styleOf(row.time, end)}>
        {route}
      </Mark>
    );
  });
  const interactions = lastPerBar(rowsOn('interaction'), 'interaction', span)
    .filter(({ time }) => span.percentOf(time) >= 0)
    .map((row) => {
      const label = `${oneLine(recordOf(row).message, 100)}, ${clock(row.time)}`;
      return (
        <Mark key={row} kind="interaction" row={row} label={label} style={span.styleOf(row.time)} />
      );
    });
  const incidents = incidentsOf(events)
    .filter(({ start, end }) => span.percentOf(end) >= 0 && span.percentOf(start) <= 100)
    .map(({ kind, row, start, end }) => {
      const label = `${kind === 'hang' ? `Hang of ${duration(end - start)}` : 'Crash'}, ${clock(start)}`;
      return (
        <Mark key={row} kind={kind} row={row} label={label} style={span.styleOf(start, end)}>
          <Icon name={kind} />
        </Mark>
      );
    });

  const others = [...interactions, ...incidents];
  if (!routes.length && !others.length) return null;
  return (
    <div class="events" role="group" aria-label="Routes, interactions, hangs and crashes">
      {routes.length > 0 && <div class="lane">{routes}</div>}
      {others.length > 0 && <div class="lane">{others}</div>}
    </div>
  );
}
