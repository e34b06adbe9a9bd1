// The small signs that tell matches, sessions and logs apart.
import type { Matcher } from '../../../reading/query/matcher.js';
import type { LogView } from '../../../reading/view/log-view.js';
import { oneLine } from '../../dom/format.js';
import { type Child, h, type View } from '../../dom/view.js';
import { perHits, sourceNamesIn } from '../../model/findings.js';

const MAX_MARKED_CHARS = 2000;
const FIRST_SOURCE_HUE = 265;
const FIRST_SESSION_HUE = 190;
/** Steps of the golden angle keep any number of hues apart. */
const HUE_STEP = 137.5;

/** Text with the search's matches marked, as far as it is quick to find them. */
export function marked(text: string, matcher: Matcher | undefined): Child {
  const pieces: Child[] = [];
  let at = 0;
  for (const [start, end] of matcher?.spans(text.slice(0, MAX_MARKED_CHARS)) ?? []) {
    pieces.push(text.slice(at, start), h('mark', null, text.slice(start, end)));
    at = end;
  }
  return [pieces, text.slice(at)];
}

const sessionHuesIn = perHits(
  ({ scope }) => new Map(scope.sessions.map(({ id }, n) => [id, FIRST_SESSION_HUE + HUE_STEP * n])),
);

/** A speck in the session's colour, to tell tabs apart in a merged list. With no session, a gap. */
export function sessionDot(log: LogView, id: string): View {
  const hue = sessionHuesIn(log).get(id);
  if (hue === undefined) return h('span.session-dot.none');
  return h('span.session-dot', {
    title: `Session ${oneLine(id, 60)}`,
    style: `--session-hue:${hue}`,
  });
}

/** What a log is called. Records that name none are from the viewer's own source. */
export function sourceLabel(log: LogView, source: string): string {
  return oneLine(source || log.title, 100);
}

/** The style that gives a log its colour. */
export function sourceStyle(log: LogView, source: string): string {
  return `--source-hue:${FIRST_SOURCE_HUE + HUE_STEP * sourceNamesIn(log).indexOf(source)}`;
}

/** A log's name in its colour, or nothing while the timeline has only one. */
export function sourceMark(log: LogView, source: string): Child {
  const label = sourceLabel(log, source);
  const props = { title: label, style: sourceStyle(log, source) };
  return sourceNamesIn(log).length > 0 && h('span.source-mark', props, label);
}
