import type { VNode } from 'preact';
import { FROM_CACHE, type Vital } from '../../reading/view/visits.js';
import { IconButton } from '../components/controls.js';
import { count, plural } from '../components/format.js';
import { visitsIn } from '../model/derived.js';
import type { Viewer } from '../model/viewer.js';
import { useViewer } from './context.js';
import { VitalButton } from './summary/vitals-card.js';

const percent = (part = 0): string => `${Math.floor(part * 100)}%`;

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

function LiveButton(): VNode {
  const viewer = useViewer();
  const { list } = viewer;
  const { label, tone } = liveState(viewer);
  const title = list.isFollowing ? 'Pause the live tail' : 'Follow new records';
  return (
    <button class={`live ${tone}`} title={title} onClick={() => list.follow(!list.isFollowing)}>
      <span class="dot" />
      {label}
    </button>
  );
}

/** The bottom bar: the tail's state, counts, progress and the session's web vitals. */
export function StatusBar(): VNode {
  const viewer = useViewer();
  const { isLive, scope, hits, state, scan, isSettled, sources } = viewer.log;
  return (
    <div class="status-bar">
      {sources.failure === undefined && (
        <>
          {isLive && <LiveButton />}
          <span class="total">
            {hits.rows.length < scope.rows.length && `${count(hits.rows.length)} of `}
            {plural(scope.rows.length, 'record')}
          </span>
          {state.progress !== undefined && <span>Reading {percent(state.progress)}</span>}
          {!isSettled && <span>Searching {percent(scan?.progress)}</span>}
        </>
      )}
      <div class="vitals">
        {viewer.tab === 'records' &&
          vitalsToShow(viewer).map((vital) => <VitalButton key={vital.name} vital={vital} />)}
      </div>
      <IconButton
        icon="keys"
        label="Keyboard shortcuts"
        onClick={() => viewer.set({ hasHelp: !viewer.screen.hasHelp })}
      />
    </div>
  );
}
