import { FROM_CACHE, type Vital } from '../../reading/view/visits.js';
import { iconButton } from '../dom/controls.js';
import { count, plural } from '../dom/format.js';
import { h, type View } from '../dom/view.js';
import { visitsIn } from '../model/findings.js';
import type { Viewer } from '../model/viewer.js';
import { vitalButton } from './parts/vital-button.js';

/** Those of the selected record's page load, or else of the latest. A return from the cache is no load. */
function vitalsToShow({ log, list }: Viewer): Vital[] {
  const visits = visitsIn(log);
  const loads = visits.filter(({ navigationType }) => navigationType !== FROM_CACHE);
  const selected = loads.find(({ first }) => first.origin.writer === list.selected?.origin.writer);
  return (selected ?? loads.at(-1) ?? visits.at(-1))?.vitals ?? [];
}

function liveState({ list, log }: Viewer): { label: string; tone: string } {
  if (log.state.isOffline) return { label: 'Disconnected', tone: 'error' };
  return list.isFollowing ? { label: 'Live', tone: 'good' } : { label: 'Paused', tone: 'debug' };
}

function liveButton(viewer: Viewer): View {
  const { list } = viewer;
  const { label, tone } = liveState(viewer);
  const title = list.isFollowing ? 'Pause the live tail' : 'Follow new records';
  const onclick = (): void => list.follow(!list.isFollowing);
  return h('button.live', { class: tone, title, onclick }, h('span.dot'), label);
}

/** The bottom bar: the tail's state, counts, progress and the session's web vitals. */
export function statusBar(viewer: Viewer): View {
  const { isLive, scope, hits, state, scan, isSettled, failure } = viewer.log;
  const total = plural(scope.rows.length, 'record');
  const percent = (part = 0): string => `${Math.floor(part * 100)}%`;
  return h(
    'div.status-bar',
    null,
    failure === undefined && [
      isLive && liveButton(viewer),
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
      viewer.screen.tab === 'records' &&
        vitalsToShow(viewer).map((vital) => vitalButton(viewer, vital)),
    ),
    iconButton('keys', 'Keyboard shortcuts', () => viewer.set({ hasHelp: !viewer.screen.hasHelp })),
  );
}
