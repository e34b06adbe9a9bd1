import type { ErrorGroup, Trend } from '../../../protocol/collector-api.js';
import { baseName, parseFrame } from '../../../reading/stacks/stack-frames.js';
import { count, dayAndClock, duration, oneLine, plural } from '../../dom/format.js';
import { icon } from '../../dom/icons.js';
import { type Child, h, type View } from '../../dom/view.js';
import type { MapLibrary } from '../../model/map-library.js';
import { changed, linkTo } from '../model/address.js';
import type { Collector } from '../model/collector.js';
import { releaseTag, table, when } from './cells.js';

const COLUMNS = {
  main: 'Error',
  trend: 'Trend',
  times: 'Count',
  reach: 'Sessions',
  versions: 'First and last release',
  seen: 'Last seen',
};
const NAMES = { hang: 'Hang', crash: 'Crash' };
/** Each may need a source map of megabytes. */
const MAX_RESOLVED = 10;
/** As parts of the chart's height: a step with nothing, and one with anything. */
const EMPTY_BAR = 0.04;
const LEAST_BAR = 0.14;
/** With fewer steps than this, bars keep their width and stand at the right. */
const LEAST_STEPS = 12;

function sparkline({ start, stepMs, counts }: Trend): View {
  const highest = Math.max(1, ...counts);
  const bar = (n: number, height: number): string => `M${n} 0h.75v${-height}h-.75z`;
  const filled = counts.map((total, n) =>
    total ? bar(n, Math.max(LEAST_BAR, total / highest)) : '',
  );
  const empty = counts.map((total, n) => (total ? '' : bar(n, EMPTY_BAR)));
  const steps = Math.max(counts.length, LEAST_STEPS);
  const label = `Since ${dayAndClock(Date.parse(start))}: at most ${count(highest)} in ${duration(stepMs)}`;
  return h(
    'svg.sparkline',
    {
      viewBox: `${counts.length - steps} -1 ${steps} 1`,
      preserveAspectRatio: 'none',
      role: 'img',
      'aria-label': label,
    },
    h('path', { d: filled.join('') }),
    h('path.debug', { d: empty.join('') }),
  );
}

/** Where it was thrown: in the original source, if the collector has its release's map. */
function placeOf({ frame: text = '', example }: ErrorGroup, maps?: MapLibrary): Child {
  const frame = parseFrame(text);
  if (!frame) return undefined;
  const place = maps?.resolverFor(example.version).resolve(frame, undefined);
  const where = place
    ? `${place.source}:${place.line}`
    : `${baseName(frame.url)}:${frame.line}:${frame.column}`;
  return h('code.id', null, oneLine(where, 120));
}

function errorRow({ address, maps }: Collector, group: ErrorGroup, rank: number): View {
  const { id, type, example, versions, first } = group;
  const moment = linkTo({ session: example.session, record: example.id });
  const sessions = linkTo(changed(address, { view: 'sessions', error: id }));
  const name = type === 'error' ? oneLine(group.name, 80) : NAMES[type];
  return h(
    'tr',
    { key: id, class: type },
    h(
      'td.main',
      null,
      h(
        'a.cover',
        { href: moment, title: 'Open the latest session at that moment' },
        type !== 'error' && icon(type),
        h('span.kind', null, name),
        ' ',
        h('span.says', null, oneLine(group.message)),
      ),
      h(
        'p.note',
        null,
        'First seen ',
        when(first),
        ' ',
        placeOf(group, rank < MAX_RESOLVED ? maps : undefined),
      ),
    ),
    h('td.trend', null, sparkline(group.trend)),
    h('td.times', null, h('b', null, count(group.count))),
    h('td.reach', null, h('a.link', { href: sessions }, plural(group.sessions, 'session'))),
    h(
      'td.versions',
      null,
      releaseTag(versions[0]),
      versions.length > 1 && [' → ', releaseTag(versions.at(-1))],
    ),
    h('td.seen', null, when(group.last)),
  );
}

/** Errors, hangs and crashes by kind. Each leads to a session at the moment that it last happened. */
export function errorTable(collector: Collector, groups: ErrorGroup[]): View {
  return table(
    'faults',
    COLUMNS,
    groups.map((group, rank) => errorRow(collector, group, rank)),
  );
}
