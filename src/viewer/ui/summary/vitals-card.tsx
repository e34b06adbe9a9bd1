import type { VNode } from 'preact';
import { FROM_CACHE, type Vital } from '../../../reading/view/visits.js';
import { Card, Hint } from '../../components/controls.js';
import { classes, dayAndClock, formatVital } from '../../components/format.js';
import { visitsIn } from '../../model/derived.js';
import { useViewer } from '../context.js';

const MAX_VISITS = 8;
const VISIT_NAMES = new Map([
  ['reload', 'Reload'],
  ['back-forward', 'Back or forward'],
  [FROM_CACHE, 'Back or forward, from the cache'],
  ['prerender', 'Prerendered'],
  ['restore', 'Restored tab'],
]);
const TONES = new Map([
  ['good', 'good'],
  ['needs-improvement', 'warn'],
  ['poor', 'error'],
]);

/** A web vital, which leads to its record. */
export function VitalButton({ vital: { row, name, value, rating } }: { vital: Vital }): VNode {
  const viewer = useViewer();
  return (
    <button
      class={classes('vital', TONES.get(rating))}
      title={rating}
      onClick={() => viewer.inspect(row)}
    >
      <span class="name">{name}</span> <b>{formatVital(name, value)}</b>{' '}
      <span class="rating">
        <span class="dot" />
        <span class="word">{rating.replace('-', ' ')}</span>
      </span>
    </button>
  );
}

/** The web vitals of each visit, since a quick return to a page says nothing of its slow load. */
export function VitalsCard(): VNode {
  const visits = visitsIn(useViewer().log);
  const hasSeveralSessions = new Set(visits.map(({ first }) => first.origin.session)).size > 1;
  return (
    <Card title="Web vitals">
      {visits.slice(-MAX_VISITS).map(({ first, navigationType, vitals }) => (
        <div key={first} class="visit">
          <h4>
            {VISIT_NAMES.get(navigationType) ?? 'Page load'} · {dayAndClock(first.time)}
            {hasSeveralSessions && ` · session ${first.origin.session.slice(0, 6)}`}
          </h4>
          <div class="vital-grid">
            {vitals.map((vital) => (
              <VitalButton key={vital.name} vital={vital} />
            ))}
          </div>
        </div>
      ))}
      {!visits.length && <Hint>None were captured.</Hint>}
      {visits.length > MAX_VISITS && <Hint>The last {MAX_VISITS} visits are listed.</Hint>}
    </Card>
  );
}
