import type { Histogram } from '../../../reading/view/histogram.js';
import { recordOf, type Row } from '../../../reading/view/record-table.js';
import {
  type Beat,
  beatOf,
  type Incident,
  incidentsOf,
  routeOf,
} from '../../../reading/view/story.js';
import { subjectOf } from '../../../reading/view/subject.js';
import { type Topic, topicOf } from '../../../reading/view/topics.js';
import { clock, duration, oneLine } from '../../dom/format.js';
import { icon } from '../../dom/icons.js';
import { type Child, h, type View } from '../../dom/view.js';
import type { Viewer } from '../../model/viewer.js';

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

/** The last row of that beat in each bar, since there is no room for more. */
function lastPerBar(rows: Row[], beat: Beat, span: Span): Row[] {
  const found = new Map<number, Row>();
  const tries = new Map<number, number>();
  for (const row of [...rows].reverse()) {
    const bar = span.barOf(row.time);
    const tried = tries.get(bar) ?? 0;
    if (found.has(bar) || tried >= MAX_TRIES_PER_BAR || span.percentOf(row.time) > 100) continue;
    tries.set(bar, tried + 1);
    if (beatOf(recordOf(row)) === beat) found.set(bar, row);
  }
  return [...found.values()].reverse();
}

/** Above the bars: the routes, and below them what the user did, hangs and crashes. */
export function storyLanes(viewer: Viewer, histogram: Histogram): Child {
  const { scope, query, hits } = viewer.log;
  const span = new Span(histogram);
  const landmarks = scope.landmarks.filter(subjectOf(query, hits).mayOwn);
  const rowsOn = (topic: Topic): Row[] =>
    landmarks.filter(({ origin }) => topicOf(origin.logger) === topic);

  function mark(kind: Beat, row: Row, label: string, style: string, content?: Child): View {
    // The list has the same records for the keyboard, without hundreds of stops before it.
    const tabindex = kind === 'hang' || kind === 'crash' ? 0 : -1;
    const onclick = (): void => viewer.inspect(row);
    const props = { key: row.index, class: kind, title: label, 'aria-label': label };
    return h('button.mark', { ...props, style, tabindex, onclick }, content);
  }

  const routes = lastPerBar(rowsOn('navigation'), 'route', span).map((row, n, all) => {
    const route = oneLine(routeOf(recordOf(row)), 100);
    const sessionEnd = scope.sessions.find(({ id }) => id === row.origin.session)?.end ?? scope.end;
    const end = Math.min(all[n + 1]?.time ?? Infinity, sessionEnd);
    const style = span.styleOf(row.time, end);
    return (
      span.percentOf(end) >= 0 &&
      mark('route', row, `Route ${route}, ${clock(row.time)}`, style, route)
    );
  });
  const interactions = lastPerBar(rowsOn('interaction'), 'interaction', span)
    .filter(({ time }) => span.percentOf(time) >= 0)
    .map((row) => {
      const label = `${oneLine(recordOf(row).message, 100)}, ${clock(row.time)}`;
      return mark('interaction', row, label, span.styleOf(row.time));
    });
  const isInSpan = ({ start, end }: Incident): boolean =>
    span.percentOf(end) >= 0 && span.percentOf(start) <= 100;
  const incidents = incidentsOf(landmarks)
    .filter(isInSpan)
    .map(({ beat, row, start, end }) => {
      const label = `${beat === 'hang' ? `Hang of ${duration(end - start)}` : 'Crash'}, ${clock(start)}`;
      return mark(beat, row, label, span.styleOf(start, end), icon(beat));
    });

  const lanes = [
    routes.some(Boolean) && h('div.lane', { key: 'routes' }, routes),
    interactions.length + incidents.length > 0 && h('div.lane', null, interactions, incidents),
  ];
  const props = { role: 'group', 'aria-label': 'Routes, interactions, hangs and crashes' };
  return lanes.some(Boolean) && h('div.story', props, lanes);
}
