import type { VNode } from 'preact';
import { asText, isObject } from '../../../reading/json-values.js';
import { ERROR_SEVERITY, severityOf, WARN_SEVERITY } from '../../../reading/levels.js';
import type { Incident } from '../../../reading/view/events.js';
import { errorHeadline, type Problem, type Problems } from '../../../reading/view/problems.js';
import { recordOf } from '../../../reading/view/record-table.js';
import type { Summary } from '../../../reading/view/summary.js';
import { Card, Hint, LinkButton } from '../../components/controls.js';
import { clock, count, duration, oneLine, size } from '../../components/format.js';
import { Icon } from '../../components/icon.js';
import { useViewer } from '../context.js';

const MAX_LISTED = { error: 20, warn: 8, incident: 10 };

type Tone = 'error' | 'warn';

function ProblemButton({ problem, tone }: { problem: Problem; tone: Tone }): VNode {
  const viewer = useViewer();
  const { row } = problem;
  const record = recordOf(row);
  const { message, logger } = record;
  const headline = errorHeadline(record.error);
  return (
    <button class={`problem ${tone}`} onClick={() => viewer.inspect(row)}>
      <span class="what">{oneLine(message || headline)}</span>
      {problem.count > 1 && <span class="pill">{count(problem.count)}×</span>}
      {message && !message.includes(headline) && <span class="why">{oneLine(headline)}</span>}
      <span class="note">
        {clock(row.time)} · {oneLine(logger, 100) || 'root'}
      </span>
    </button>
  );
}

function ProblemList({ problems, tone }: { problems: Problems; tone: Tone }): VNode {
  const viewer = useViewer();
  const { groups, total, ungrouped } = problems;
  const listed = groups.slice(0, MAX_LISTED[tone]);

  function showAll(): void {
    const levels = [...viewer.log.hits.byLevel.values()].filter(({ name, value }) => {
      const severity = severityOf(name, value);
      return tone === 'warn' ? severity === WARN_SEVERITY : severity >= ERROR_SEVERITY;
    });
    viewer.find({
      level: undefined,
      levels: levels.map(({ name }) => name),
      loggers: [],
      hiddenLoggers: [],
    });
  }

  return (
    <>
      {listed.map((problem) => (
        <ProblemButton key={problem.row} problem={problem} tone={tone} />
      ))}
      {!total && <Hint>None were logged.</Hint>}
      {(listed.length < groups.length || ungrouped > 0) && (
        <Hint>
          <LinkButton onClick={showAll}>Show all {count(total)}.</LinkButton>
          {ungrouped > 0 && ` The first ${count(total - ungrouped)} were grouped.`}
        </Hint>
      )}
    </>
  );
}

/** How the heap grew before a crash, where the browser told. */
function memoryTrend(memory: unknown): string {
  const { usedBytes, limitBytes } = isObject(memory) ? memory : {};
  const samples = Array.isArray(usedBytes) ? usedBytes.filter(Number.isFinite) : [];
  if (!samples.length) return '';
  const ends = new Set([size(samples[0]), size(samples.at(-1))]);
  const limit = typeof limitBytes === 'number' ? ` of ${size(limitBytes)}` : '';
  return `memory ${[...ends].join(' → ')}${limit}`;
}

function IncidentButton({ incident }: { incident: Incident }): VNode {
  const viewer = useViewer();
  const { kind, row, record, start, end } = incident;
  const data = isObject(record.data) ? record.data : {};
  const length = `${data.ended === false ? 'at least ' : ''}${duration(end - start)}`;
  const script = isObject(data.script) ? [data.script.function, data.script.url] : [];
  const why = script.map(asText).filter(Boolean).join(' in ') || memoryTrend(data.memory);
  const note = [clock(start), asText(data.route), data.hanging === true && 'while it hung'];
  return (
    <button class={`problem ${kind}`} onClick={() => viewer.inspect(row)}>
      <Icon name={kind} />
      <span class="what">
        {kind === 'hang' ? `The page hung for ${length}` : 'The page crashed'}
      </span>
      {why && <span class="why">{oneLine(why)}</span>}
      <span class="note">{oneLine(note.filter(Boolean).join(' · '))}</span>
    </button>
  );
}

/** Hangs and crashes, errors and warnings. Each leads to its first record. */
export function ProblemCards({
  summary: { incidents, errors, warnings },
}: {
  summary: Summary;
}): VNode {
  const latest = incidents.slice(-MAX_LISTED.incident);
  return (
    <>
      {latest.length > 0 && (
        <Card title="Hangs and crashes">
          {latest.map((incident) => (
            <IncidentButton key={incident.row} incident={incident} />
          ))}
          {latest.length < incidents.length && <Hint>The last {latest.length} are listed.</Hint>}
        </Card>
      )}
      <Card title="Errors">
        <ProblemList problems={errors} tone="error" />
      </Card>
      {warnings.total > 0 && (
        <Card title="Warnings">
          <ProblemList problems={warnings} tone="warn" />
        </Card>
      )}
    </>
  );
}
