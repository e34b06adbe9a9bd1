import { recordOf, type Row } from '../../reading/view/record-table.js';
import { beatOf } from '../../reading/view/story.js';
import { holds } from '../../reading/view/timeline.js';
import { clock, day, oneLine, severityClass } from '../dom/format.js';
import { h, type View } from '../dom/view.js';
import { perHits } from '../model/findings.js';
import type { Viewer } from '../model/viewer.js';
import { marked, sessionDot, sourceMark } from './parts/marks.js';
import { recordText } from './parts/record-text.js';

const MAX_LEVEL_CHARS = 9;

/** What the columns must make room for. */
const columnsIn = perHits(({ scope, query, hits }) => {
  const levelChars = [...hits.byLevel.keys()].reduce(
    (most, { length }) => Math.max(most, length),
    5,
  );
  return {
    showsDay: day(scope.start) !== day(scope.end),
    showsSession: query.session === undefined && scope.sessions.length > 1,
    showsLogger: hits.byLogger.size > 1 || !hits.byLogger.has(''),
    levelStyle: `width:${Math.min(MAX_LEVEL_CHARS, levelChars) + 0.1}ch`,
  };
});

/** A long name keeps its end, which tells more: `com.acme.shop.Cart` becomes `c.a.s.Cart`. */
function shortLogger(name: string): string {
  return name.length > 20 ? name.replace(/([^.])[^.]*\./g, '$1.') : name;
}

/** A record in the list. */
export function recordRow(viewer: Viewer, row: Row, position: number): View {
  const { log, list, highlights } = viewer;
  const { severity, source } = row.origin;
  const record = recordOf(row);
  const matcher = log.scan?.matcher;
  const logger = oneLine(record.logger, 100);
  const beat = beatOf(record);
  const { showsDay, showsSession, showsLogger, levelStyle } = columnsIn(log);
  const classes = [
    severityClass(severity),
    beat && `beat-${beat}`,
    highlights.classOf(record),
    list.showsSurroundings && holds(log.hits.rows, row) && 'hit',
  ];
  return h(
    'div.row',
    {
      key: row.index,
      id: `record-${row.index}`,
      role: 'option',
      class: classes.filter(Boolean).join(' '),
      'aria-selected': row === list.selected,
      'aria-posinset': position + 1,
      'aria-setsize': list.rows.length,
      onclick: () => viewer.inspect(row, 'nearest'),
    },
    h(
      'span.time',
      null,
      showsSession && sessionDot(record.session),
      showsDay && `${day(row.time)} `,
      clock(row.time),
    ),
    sourceMark(log, source),
    h('span.level', { style: levelStyle }, oneLine(record.level, 20)),
    showsLogger &&
      h('span.logger', { title: logger }, marked(shortLogger(logger) || 'root', matcher)),
    recordText(record, matcher),
  );
}
