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
const MAX_LOGGER_CHARS = 20;

/** A long name keeps its end, which tells more: `com.acme.shop.Cart` becomes `c.a.s.Cart`. */
function shortLogger(name: string): string {
  return name.length > MAX_LOGGER_CHARS ? name.replace(/([^.])[^.]*\./g, '$1.') : name || 'root';
}

/** The style that fits a column to the longest of some names. */
function columnFor(names: Iterable<string>, maxChars: number): string {
  const chars = [...names].reduce((most, { length }) => Math.max(most, length), 'DEBUG'.length);
  return `width:${Math.min(maxChars, chars) + 0.1}ch`;
}

/** What the columns must make room for. */
const columnsIn = perHits(({ scope, query, hits }) => {
  // A crash is written after its session's end, maybe days after.
  const lastTime = Math.max(scope.end, scope.rows.at(-1)?.time ?? 0);
  return {
    showsDay: day(scope.start) !== day(lastTime),
    showsSession: query.session === undefined && scope.sessions.length > 1,
    showsLogger: hits.byLogger.size > 1 || !hits.byLogger.has(''),
    levelStyle: columnFor(hits.byLevel.keys(), MAX_LEVEL_CHARS),
    loggerStyle: columnFor(hits.byLogger.keys(), MAX_LOGGER_CHARS),
  };
});

/** A record in the list. */
export function recordRow(viewer: Viewer, row: Row, position: number): View {
  const { log, list, highlights } = viewer;
  const { severity, source } = row.origin;
  const record = recordOf(row);
  const matcher = log.scan?.matcher;
  const logger = oneLine(record.logger, 100);
  const beat = beatOf(record);
  const { showsDay, showsSession, showsLogger, levelStyle, loggerStyle } = columnsIn(log);
  // A line that fits no format has neither a level nor a logger of its own.
  const hasFields = !record.unparsed;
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
      showsSession && sessionDot(log, row.origin.session),
      showsDay && `${day(row.time).padEnd('Dec 23'.length)} `,
      clock(row.time),
    ),
    sourceMark(log, source),
    h('span.level', { style: levelStyle }, hasFields && oneLine(record.level, 20)),
    showsLogger &&
      h(
        'span.logger',
        { title: logger, style: loggerStyle },
        hasFields && marked(shortLogger(logger), matcher),
      ),
    recordText(record, matcher),
  );
}
