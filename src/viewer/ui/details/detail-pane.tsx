import type { VNode } from 'preact';
import { useMemo } from 'preact/hooks';
import { asText, isObject } from '../../../reading/json-values.js';
import { ERROR_SEVERITY } from '../../../reading/levels.js';
import { traceIdOf } from '../../../reading/query/trace-id.js';
import type { ReadRecord } from '../../../reading/read-record.js';
import { eventKindOf } from '../../../reading/view/events.js';
import { recordOf, type Row } from '../../../reading/view/record-table.js';
import { stepsBefore } from '../../../reading/view/steps.js';
import { hasFilters, NO_FILTERS } from '../../../reading/view/view-query.js';
import {
  Button,
  type Fact,
  Facts,
  IconButton,
  LinkButton,
  type Parent,
} from '../../components/controls.js';
import { componentStackOf, ErrorChain, splitMessage } from '../../components/error-chain.js';
import { clock, day, oneLine, severityClass } from '../../components/format.js';
import { Marked } from '../../components/record-text.js';
import { ValueTree } from '../../components/value-tree.js';
import { useViewer } from '../context.js';
import { useFileChooser } from '../file-chooser.js';
import { SourceMark } from '../marks.js';
import { StepList } from './step-list.js';

const MAX_MDC_ENTRIES = 1000;
const EVERYWHERE = { ...NO_FILTERS, session: undefined, hiddenSources: [], isRegex: false };

interface RecordProps {
  row: Row;
  record: ReadRecord;
}

function Part({ title, children }: Parent & { title: string }): VNode | null {
  if (!children) return null;
  return (
    <div class="part">
      <h3>{title}</h3>
      {children}
    </div>
  );
}

/** A value that a click filters by. */
function only(text: string, what: string, onClick: () => void): VNode {
  return (
    <LinkButton title={`Show only this ${what}`} onClick={onClick}>
      {text}
    </LinkButton>
  );
}

function RecordFacts({ row, record }: RecordProps): VNode {
  const viewer = useViewer();
  const { logger, session, location } = record;
  const version = asText(record.app?.version);
  const release = [asText(record.app?.name), version].join(' ').trim();
  const facts: Fact[] = [
    ['logger', only(logger || 'root', 'logger', () => viewer.filter({ loggers: [logger] }))],
    ['thread', asText(record.thread)],
    ['called at', isObject(location) && Object.values(location).map(asText).join(' ')],
    ['NDC', asText(record.ndc)],
    ['release', version ? only(release, 'release', () => viewer.filter({ version })) : release],
    ['session', session && only(session, 'session', () => viewer.filter({ session }))],
    ['file', viewer.log.state.files?.find(({ id }) => id === row.origin.file)?.name],
    ['time', record.time],
    ['id', record.id],
  ];
  return <Facts facts={facts} />;
}

function DetailBar({ row, record }: RecordProps): VNode {
  const viewer = useViewer();
  const { log, list, toast } = viewer;

  async function copy(): Promise<void> {
    try {
      await navigator.clipboard.writeText(row.line.trimEnd());
      toast.show('Copied the record as JSON.');
    } catch {
      toast.show('This page may not use the clipboard. Select the text under JSON instead.');
    }
  }

  return (
    <div class={`detail-bar ${severityClass(row.origin.severity)}`}>
      <span class="pill">{oneLine(record.level, 20)}</span>
      <span class="when">
        <span>{day(row.time)},</span> <span>{clock(row.time)}</span>
      </span>
      <SourceMark source={row.origin.source} />
      {hasFilters(log.query) && (
        <Button
          icon="around"
          title="Show the records around it"
          aria-pressed={list.showsSurroundings}
          onClick={() => viewer.toggleSurroundings()}
        >
          Surroundings
        </Button>
      )}
      <IconButton icon="copy" label="Copy as JSON" onClick={copy} />
      <IconButton
        icon="close"
        label="Close the details"
        onClick={() => viewer.set({ hasDetail: false })}
      />
    </div>
  );
}

/** A record's data, less the stack of components, which is shown with its error. */
function dataOf({ data }: ReadRecord): unknown {
  if (!isObject(data) || typeof data.componentStack !== 'string') return data;
  const others = Object.entries(data).filter(([key]) => key !== 'componentStack');
  return others.length ? Object.fromEntries(others) : undefined;
}

function DetailBody({ row, record }: RecordProps): VNode {
  const viewer = useViewer();
  const choose = useFileChooser();
  const { scope, scan, state } = viewer.log;
  const { text, stack } = splitMessage(record.message);
  const hasError = record.error != null || !!stack || !!componentStackOf(record);
  const isProblem =
    row.origin.severity >= ERROR_SEVERITY || hasError || eventKindOf(record) === 'hang';
  const steps = useMemo(() => (isProblem ? stepsBefore(scope.rows, row) : []), [scope]);
  const traceId = useMemo(() => traceIdOf(record), [record]);
  // The maps go by release, which a text layout's records lack and their export knows.
  const app = record.app ?? state.meta?.app;
  const withRelease = useMemo(() => ({ ...record, app }) as ReadRecord, [record]);
  const data = dataOf(record);
  const mdc = Object.entries(record.mdc ?? {})
    .slice(0, MAX_MDC_ENTRIES)
    .map(([key, value]): Fact => [
      key,
      only(asText(value) || '""', key, () => viewer.filterByMdc(key, asText(value))),
    ]);
  return (
    <div class="detail-body" tabIndex={0}>
      <p class="full-message">
        <Marked text={text} matcher={scan?.matcher} />
      </p>
      <Part title="Error">
        {hasError && (
          <ErrorChain
            record={withRelease}
            source={viewer.home}
            givenMaps={viewer.maps}
            onChooseMaps={() => choose('instead')}
          />
        )}
      </Part>
      <Part title="Steps that led here">
        {steps.length > 0 && <StepList steps={steps} last={row} />}
      </Part>
      <Part title="Trace">
        {traceId && (
          <div class="values">
            <LinkButton
              title="Show this trace in every log"
              onClick={() => viewer.find({ ...EVERYWHERE, text: traceId })}
            >
              {traceId}
            </LinkButton>
          </div>
        )}
      </Part>
      <Part title="Data">{data !== undefined && <ValueTree value={data} />}</Part>
      <Part title="MDC">{mdc.length > 0 && <Facts facts={mdc} />}</Part>
      <Part title="Record">
        <RecordFacts row={row} record={record} />
      </Part>
      <details class="part">
        <summary>JSON</summary>
        <div class="values">{row.line.trimEnd()}</div>
      </details>
    </div>
  );
}

/** All that one record holds, and for an error, a hang or a crash, what led to it. */
export function DetailPane({ row }: { row: Row }): VNode {
  const record = useMemo(() => recordOf(row), [row.line]);
  return (
    <section class="detail" aria-label="Record details">
      <DetailBar row={row} record={record} />
      <DetailBody key={row} row={row} record={record} />
    </section>
  );
}
