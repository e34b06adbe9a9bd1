import { FROM_CACHE, type Visit } from '../../../reading/view/visits.js';
import { hint } from '../../dom/controls.js';
import { dayAndClock } from '../../dom/format.js';
import { type Child, h } from '../../dom/view.js';
import { visitsIn } from '../../model/findings.js';
import type { Viewer } from '../../model/viewer.js';
import { vitalButton } from '../parts/vital-button.js';
import { card } from './card.js';

const MAX_VISITS = 8;
const VISIT_NAMES = new Map([
  ['reload', 'Reload'],
  ['back-forward', 'Back or forward'],
  [FROM_CACHE, 'Back or forward, from the cache'],
  ['prerender', 'Prerendered'],
  ['restore', 'Restored tab'],
]);

/** The web vitals of each visit, since a quick return to a page says nothing of its slow load. */
export function vitalsCard(viewer: Viewer): Child {
  const visits = visitsIn(viewer.log);
  const hasSeveralSessions = new Set(visits.map(({ first }) => first.origin.session)).size > 1;
  const visitView = ({ first, navigationType, vitals }: Visit): Child => {
    const kind = VISIT_NAMES.get(navigationType) ?? 'Page load';
    const session = hasSeveralSessions ? ` · session ${first.origin.session.slice(0, 6)}` : '';
    const buttons = vitals.map((vital) => vitalButton(viewer, vital));
    return h(
      'div.visit',
      { key: first.index },
      h('h4', null, `${kind} · ${dayAndClock(first.time)}${session}`),
      h('div.vital-grid', null, buttons),
    );
  };
  return (
    viewer.log.scope.sessions.length > 0 &&
    card(
      'Web vitals',
      visits.length ? visits.slice(-MAX_VISITS).map(visitView) : hint('None were captured.'),
      visits.length > MAX_VISITS && hint(`The last ${MAX_VISITS} visits are listed.`),
    )
  );
}
