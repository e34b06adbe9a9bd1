import type { VNode } from 'preact';
import { eventKindOf, eventTimeOf } from '../../../reading/view/events.js';
import { recordOf, type Row } from '../../../reading/view/record-table.js';
import { duration, severityClass } from '../../components/format.js';
import { Icon } from '../../components/icon.js';
import { RecordText } from '../../components/record-text.js';
import { useViewer } from '../context.js';

function Step({ row, leadMs }: { row: Row; leadMs: number }): VNode {
  const viewer = useViewer();
  const record = recordOf(row);
  const kind = eventKindOf(record);
  const hasOwnIcon = kind && kind !== 'request';
  return (
    <li>
      <button
        class={`step ${severityClass(row.origin.severity)}`}
        onClick={() => viewer.inspect(row)}
      >
        <span class="lead">−{duration(Math.max(0, leadMs))}</span>
        {!hasOwnIcon && <Icon name={kind ?? 'record'} />}
        <RecordText record={record} />
      </button>
    </li>
  );
}

/** The steps that led to the row `last`, each a way to its record. */
export function StepList({ steps, last }: { steps: Row[]; last: Row }): VNode {
  const end = eventTimeOf(last);
  return (
    <ol class="steps">
      {steps.map((row) => (
        <Step key={row} row={row} leadMs={end - row.time} />
      ))}
    </ol>
  );
}
