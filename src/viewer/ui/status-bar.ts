import type { Vital } from '../../reading/view/summarise.js';
import type { Viewer } from '../viewer.js';
import { h, type View } from './dom.js';
import { count, duration, plural } from './format.js';
import { iconButton } from './icons.js';

const RATINGS = new Map([
  ['good', 'good'],
  ['needs-improvement', 'warn'],
  ['poor', 'error'],
]);

/** A web vital, which leads to its record. */
export function vitalButton(viewer: Viewer, { index, name, value, rating }: Vital): View {
  return h(
    'button.vital',
    { class: RATINGS.get(rating), title: rating, onclick: () => viewer.inspect(index) },
    h('span.name', null, name),
    ' ',
    h('b', null, name === 'CLS' ? value.toFixed(2) : duration(value)),
    ' ',
    h('span.rating', null, h('span.dot'), h('span.word', null, rating.replace('-', ' '))),
  );
}

function liveButton({ list, log }: Viewer): View {
  const [label, tone] = log.state.isOffline
    ? ['Disconnected', 'error']
    : list.isFollowing
      ? ['Live', 'good']
      : ['Paused', 'debug'];
  const title = list.isFollowing ? 'Pause the live tail' : 'Follow new records';
  const onclick = (): void => list.follow(!list.isFollowing);
  return h('button.live', { class: tone, title, onclick }, h('span.dot'), label);
}

/** The bottom bar: the tail's state, counts, progress and the session's web vitals. */
export function statusBar(viewer: Viewer): View {
  const { source, scope, hits, state, scan, isSettled, vitals, failure } = viewer.log;
  const total = plural(scope.rows.length, 'record');
  const percent = (part = 0): string => `${Math.floor(part * 100)}%`;
  return h(
    'div.status-bar',
    null,
    failure === undefined && [
      source.isLive && liveButton(viewer),
      h(
        'span.total',
        null,
        hits.rows.length < scope.rows.length && `${count(hits.rows.length)} of `,
        total,
      ),
      state.progress !== undefined && h('span', null, `Reading ${percent(state.progress)}`),
      !isSettled && h('span', null, `Searching ${percent(scan?.progress)}`),
    ],
    h(
      'div.vitals',
      null,
      viewer.screen.tab === 'records' && vitals.map((vital) => vitalButton(viewer, vital)),
    ),
    iconButton('keys', 'Keyboard shortcuts', () => viewer.set({ hasHelp: !viewer.screen.hasHelp })),
  );
}
