import type { ComponentChildren, VNode } from 'preact';
import { useMemo } from 'preact/hooks';
import { asText, type Fields, isObject } from '../../../reading/json-values.js';
import { eventTimeOf, topicOf } from '../../../reading/view/events.js';
import type { LogView } from '../../../reading/view/log-view.js';
import type { Row } from '../../../reading/view/record-table.js';
import { coveredBy, type Summary, summaryOf } from '../../../reading/view/summary.js';
import { Hint, LinkButton } from '../../components/controls.js';
import { classes, count, dayAndClock, duration, oneLine, plural } from '../../components/format.js';
import { eventsIn, exportsIn } from '../../model/derived.js';
import { useViewer } from '../context.js';
import { DropsCard, dropsIn, EnvironmentCard, MdcCard } from './context-cards.js';
import { ProblemCards } from './problem-cards.js';
import { VitalsCard } from './vitals-card.js';

const MAX_NAMED = 5;
/** While a log is being read, a summary of more rows at every step would slow that down. */
const MAX_ROWS_WHILE_BUSY = 2000;

/** What a user sent with an export or a report. */
interface Report {
  note: string;
  reference: string;
  /** Tells it from the others. */
  origin: string;
}

/** An export has one note. A collector's session has those of all its reports. */
function reportsIn(log: LogView): Report[] {
  const reportOf = ({ note, reference, time }: Fields, name: string): Report => {
    const sentAt = Date.parse(asText(time));
    const origin = sentAt > 0 ? `on ${dayAndClock(sentAt)}` : `in ${oneLine(name, 100)}`;
    return { note: asText(note ?? ''), reference: oneLine(asText(reference ?? ''), 80), origin };
  };
  return exportsIn(log).flatMap(({ name, meta }) =>
    (Array.isArray(meta.reports) ? meta.reports.filter(isObject) : [meta]).map((each) =>
      reportOf(each, name),
    ),
  );
}

function Heading({ rows }: { rows: Row[] }): VNode {
  const { query, title } = useViewer().log;
  const { sessions, start, end } = useMemo(() => {
    const found = { sessions: new Set<string>(), start: Infinity, end: -Infinity };
    for (const row of rows) {
      const time = topicOf(row.origin.logger) === 'health' ? eventTimeOf(row) : row.time;
      if (row.origin.session) found.sessions.add(row.origin.session);
      found.start = Math.min(found.start, time);
      found.end = Math.max(found.end, time);
    }
    return found;
  }, [rows]);
  const session = query.session ?? (sessions.size === 1 ? [...sessions][0] : undefined);
  const several = sessions.size ? plural(sessions.size, 'session') : oneLine(title, 100);
  return (
    <>
      <h2>{session === undefined ? several : `Session ${oneLine(session, 60)}`}</h2>
      <Hint>
        {rows.length > 0 && `${dayAndClock(start)}, for ${duration(end - start)}. `}
        Times are in {new Intl.DateTimeFormat().resolvedOptions().timeZone}.
      </Hint>
    </>
  );
}

/** The first few of some values under a label, and how many more there are. */
function Entry({ label, values }: { label: string; values: ComponentChildren[] }): VNode | null {
  if (!values.length) return null;
  return (
    <div>
      <dt>{label}</dt>{' '}
      <dd>
        {values.slice(0, MAX_NAMED).map((value, n) => [n > 0 && ', ', value])}
        {values.length > MAX_NAMED && ` and ${count(values.length - MAX_NAMED)} more`}
      </dd>
    </div>
  );
}

/** Who it was, on which release, and the reference that the user may quote. */
function Identity({ summary, reports }: { summary: Summary; reports: Report[] }): VNode {
  const viewer = useViewer();
  const apps = summary.releases.length
    ? summary.releases
    : [viewer.log.state.meta?.app].filter(isObject);
  const releases = apps.map(({ name, version }) =>
    oneLine(`${asText(name)} ${asText(version)}`.trim(), 80),
  );
  const users = summary.users.map(({ key, value }) => (
    <LinkButton title="Show only this user" onClick={() => viewer.filterByMdc(key, value)}>
      {oneLine(value, 80)}
    </LinkButton>
  ));
  return (
    <dl class="identity">
      <Entry label="User" values={users} />
      <Entry label="Release" values={[...new Set(releases)].filter(Boolean)} />
      <Entry label="Reference" values={reports.map(({ reference }) => reference).filter(Boolean)} />
    </dl>
  );
}

function Note({ report, isOneOfSeveral }: { report: Report; isOneOfSeveral: boolean }): VNode {
  const { note, origin, reference } = report;
  return (
    <div class="quote">
      <h3>
        The user wrote{isOneOfSeveral && ` ${origin}`}
        {isOneOfSeveral && reference && ` (${reference})`}
      </h3>
      <p>{note}</p>
    </div>
  );
}

/** A count, with its noun in the singular and the plural. */
function stat(value: number, one: string, many: string, tone?: string): VNode {
  return (
    <div class={classes('stat', value > 0 && tone)}>
      <b>{count(value)}</b> <span>{value === 1 ? one : many}</span>
    </div>
  );
}

/** The chosen records at a glance: who, the note, what went wrong, vitals, and what was lost. */
export function SummaryPage(): VNode {
  const { log } = useViewer();
  const { meta } = log.state;
  const rows = useMemo(
    () =>
      (log.isBusy ? log.scope.rows.slice(0, MAX_ROWS_WHILE_BUSY) : log.scope.rows).filter(
        coveredBy(log),
      ),
    [log.hits],
  );
  const summary = useMemo(() => summaryOf(rows, eventsIn(log)), [rows]);
  const { errors, warnings, incidents, mdc } = summary;
  const reports = reportsIn(log);
  const drops = [...new Map([...summary.drops, ...dropsIn(meta?.drops)])];
  const dropped = drops.reduce((sum, [, records]) => sum + records, 0);
  return (
    <div class="summary" tabIndex={0} role="group" aria-label="Summary">
      <div class="page">
        <Heading rows={rows} />
        <Identity summary={summary} reports={reports} />
        {reports.map(
          (report) => report.note && <Note report={report} isOneOfSeveral={reports.length > 1} />,
        )}
        <div class="stats">
          {stat(errors.total, 'Error', 'Errors', 'error')}
          {incidents.length > 0 &&
            stat(incidents.length, 'Hang or crash', 'Hangs and crashes', 'error')}
          {stat(warnings.total, 'Warning', 'Warnings', 'warn')}
          {stat(rows.length, 'Record', 'Records')}
          {stat(dropped, 'Dropped', 'Dropped', 'warn')}
        </div>
        <div class="columns">
          <div class="column">
            <ProblemCards summary={summary} />
          </div>
          <div class="column">
            {log.scope.sessions.length > 0 && <VitalsCard />}
            {meta && <EnvironmentCard meta={meta} />}
            <MdcCard mdc={mdc} />
            <DropsCard drops={drops} storeDrops={dropsIn(meta?.storeDrops)} />
          </div>
        </div>
      </div>
    </div>
  );
}
