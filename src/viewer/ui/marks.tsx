// The small signs that tell sessions and logs apart.
import type { CSSProperties, VNode } from 'preact';
import type { LogView } from '../../reading/view/log-view.js';
import { oneLine } from '../components/format.js';
import { perHits, sourceNamesIn } from '../model/derived.js';
import { useViewer } from './context.js';

const FIRST_SOURCE_HUE = 265;
const FIRST_SESSION_HUE = 190;
/** Steps of the golden angle keep any number of hues apart. */
const HUE_STEP = 137.5;

const sessionHuesIn = perHits(
  ({ scope }) => new Map(scope.sessions.map(({ id }, n) => [id, FIRST_SESSION_HUE + HUE_STEP * n])),
);

/** A dot in the session's colour, to tell tabs apart in a merged list. With no session, a gap. */
export function SessionDot({ session }: { session: string }): VNode {
  const hue = sessionHuesIn(useViewer().log).get(session);
  if (hue === undefined) return <span class="session-dot none" />;
  return (
    <span
      class="session-dot"
      title={`Session ${oneLine(session, 60)}`}
      style={{ '--session-hue': hue }}
    />
  );
}

/** What a log is called. Records that name none are from the main source. */
export function sourceLabel(log: LogView, source: string): string {
  return oneLine(source || log.title, 100);
}

/** The style that gives a log its colour. */
export function sourceStyle(log: LogView, source: string): CSSProperties {
  return { '--source-hue': FIRST_SOURCE_HUE + HUE_STEP * sourceNamesIn(log).indexOf(source) };
}

/** A log's name in its colour, or nothing while the timeline has only one. */
export function SourceMark({ source }: { source: string }): VNode | null {
  const { log } = useViewer();
  if (!sourceNamesIn(log).length) return null;
  const label = sourceLabel(log, source);
  return (
    <span class="source-mark" title={label} style={sourceStyle(log, source)}>
      {label}
    </span>
  );
}
