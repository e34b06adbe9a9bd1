import type { VNode } from 'preact';
import { useMemo } from 'preact/hooks';
import { eventKindOf } from '../../reading/view/events.js';
import { recordOf, type Row } from '../../reading/view/record-table.js';
import { holds } from '../../reading/view/timeline.js';
import { classes, clock, day, oneLine, severityClass, shortDay } from '../components/format.js';
import { Marked, RecordText } from '../components/record-text.js';
import { perHits } from '../model/derived.js';
import { useViewer } from './context.js';
import { SessionDot, SourceMark } from './marks.js';

const MAX_LEVEL_CHARS = 9;
const MAX_LOGGER_CHARS = 20;

/** The id of a row's element. */
export const rowId = ({ index }: Row): string => `record-${index}`;

/** A long name keeps its end, which tells more: `com.acme.shop.Cart` becomes `c.a.s.Cart`. */
function shortLogger(name: string): string {
  return name.length > MAX_LOGGER_CHARS ? name.replace(/([^.])[^.]*\./g, '$1.') : name || 'root';
}

/** The width that fits a column to the longest of some names. */
function widthFor(names: Iterable<string>, maxChars: number): string {
  const chars = [...names].reduce((most, { length }) => Math.max(most, length), 'DEBUG'.length);
  return `${Math.min(maxChars, chars) + 0.1}ch`;
}

/** As much of the date as tells the times between `first` and `last` apart. */
function dateColumn(first: number, last: number): (time: number) => string {
  if (day(first) === day(last)) return () => '';
  const isOneYear = new Date(first).getFullYear() === new Date(last).getFullYear();
  return (time) =>
    isOneYear ? shortDay(time).padEnd('Dec 23 '.length) : day(time).padEnd('Dec 23, 2026 '.length);
}

/** What the columns must make room for. */
const columnsIn = perHits(({ scope, query, hits }) => ({
  // A crash is written after its session's end, maybe days after.
  dateOf: dateColumn(scope.start, Math.max(scope.end, scope.rows.at(-1)?.time ?? 0)),
  showsSession: query.session === undefined && scope.sessions.length > 1,
  showsLogger: hits.byLogger.size > 1 || !hits.byLogger.has(''),
  levelWidth: widthFor(hits.byLevel.keys(), MAX_LEVEL_CHARS),
  loggerWidth: widthFor(hits.byLogger.keys(), MAX_LOGGER_CHARS),
}));

interface RecordRowProps {
  row: Row;
  /** Its place in the list. */
  index: number;
  offsetPx: number;
}

/** A record in the list. */
export function RecordRow({ row, index, offsetPx }: RecordRowProps): VNode {
  const viewer = useViewer();
  const { log, list, highlights } = viewer;
  const record = useMemo(() => recordOf(row), [row.line]);
  const highlight = useMemo(() => highlights.classOf(record), [record, highlights.rules]);
  // Scrolling only moves a row, so its cells are kept.
  const cells = useMemo(() => {
    const { dateOf, showsSession, showsLogger, levelWidth, loggerWidth } = columnsIn(log);
    const matcher = log.scan?.matcher;
    const logger = oneLine(record.logger, 100);
    // A line that fits no format has neither a level nor a logger of its own.
    const hasFields = !record.unparsed;
    return (
      <>
        <span class="time" title={day(row.time)}>
          {showsSession && <SessionDot session={row.origin.session} />}
          {dateOf(row.time) + clock(row.time)}
        </span>
        <SourceMark source={row.origin.source} />
        <span class="level" style={{ width: levelWidth }}>
          {hasFields && oneLine(record.level, 20)}
        </span>
        {showsLogger && (
          <span class="logger" title={logger} style={{ width: loggerWidth }}>
            {hasFields && <Marked text={shortLogger(logger)} matcher={matcher} />}
          </span>
        )}
        <RecordText record={record} matcher={matcher} />
      </>
    );
  }, [record, log.hits]);
  return (
    <div
      id={rowId(row)}
      role="option"
      class={classes(
        'row',
        severityClass(row.origin.severity),
        eventKindOf(record) === 'route' && 'is-route',
        highlight,
        list.showsSurroundings && holds(log.hits.rows, row) && 'hit',
      )}
      style={{ transform: `translateY(${offsetPx}px)` }}
      aria-selected={row === list.selected}
      aria-posinset={index + 1}
      aria-setsize={list.rows.length}
      onClick={() => viewer.inspect(row, 'nearest')}
    >
      {cells}
    </div>
  );
}
