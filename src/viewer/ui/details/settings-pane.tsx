import type { VNode } from 'preact';
import { useLayoutEffect, useMemo, useRef, useState } from 'preact/hooks';
import type { SourceInfo, SourceSettings } from '../../../reading/logs.js';
import type { LogView } from '../../../reading/view/log-view.js';
import type { Row } from '../../../reading/view/record-table.js';
import {
  type Fact,
  Facts,
  Hint,
  IconButton,
  LinkButton,
  TextField,
} from '../../components/controls.js';
import { oneLine, reasonOf, timeRange } from '../../components/format.js';
import { useViewer } from '../context.js';

interface Field {
  setting: keyof SourceSettings;
  label: string;
  example: string;
  help: string;
  suggestions?: () => string[];
  /** Whether it can matter for that log. One that an assumption names always does. */
  appliesTo(info: SourceInfo): boolean;
}

const isText = ({ format }: SourceInfo): boolean => format.endsWith('text');
const hasSeveralPatterns = ({ pattern = '' }: SourceInfo): boolean => pattern.includes('\n');
const isForeign = ({ format }: SourceInfo): boolean => format !== 'logspool';

const FIELDS: Field[] = [
  {
    setting: 'zone',
    label: 'Time zone',
    example: 'UTC, Europe/Berlin or +02:00',
    help: 'For times that name no zone.',
    suggestions: () => ['UTC', ...Intl.supportedValuesOf('timeZone')],
    appliesTo: isForeign,
  },
  {
    setting: 'shift',
    label: 'Clock offset',
    example: '+1.5s or -2h',
    help: 'Added to every time, for a clock that was wrong.',
    appliesTo: () => true,
  },
  {
    setting: 'pattern',
    label: 'Pattern',
    example: '%d [%t] %-5p %c - %m%n',
    help: 'The log4j or logback pattern that wrote the lines.',
    appliesTo: isText,
  },
  {
    setting: 'date',
    label: 'Day',
    example: '2026-01-05',
    help: 'For times that name no day.',
    appliesTo: () => false,
  },
  {
    setting: 'timeUnit',
    label: 'Time unit',
    example: 's, ms, us or ns',
    help: 'What a number for a time counts.',
    suggestions: () => ['s', 'ms', 'us', 'ns'],
    appliesTo: () => false,
  },
  {
    setting: 'levels',
    label: 'Levels',
    example: 'python, or AUDIT=warn',
    help: 'The scale of numeric levels, or the rank of a custom one.',
    suggestions: () => ['pino', 'python', 'syslog', 'otel', 'log4j', 'jul'],
    appliesTo: () => true,
  },
  {
    setting: 'encoding',
    label: 'Encoding',
    example: 'windows-1252',
    help: 'For text that is not UTF-8.',
    suggestions: () => ['windows-1252', 'windows-1251', 'shift_jis', 'gbk', 'euc-kr', 'utf-16le'],
    appliesTo: isForeign,
  },
];

function Setting({ info, field }: { info: SourceInfo; field: Field }): VNode | null {
  const viewer = useViewer();
  const { setting, label, example, help, suggestions } = field;
  /** What is being typed, or was refused. */
  const [draft, setDraft] = useState<string>();
  const [refusal, setRefusal] = useState<string>();
  const options = useMemo(
    () => suggestions?.().map((text) => <option key={text} value={text} />),
    [],
  );

  const isAssumed = ({ assumptions }: SourceInfo): boolean =>
    assumptions.some((each) => each.setting === setting);
  const chosen = viewer.log.sources.chosenFor(info.name)[setting];
  const inForce = info.settings[setting];
  // A guessed pattern is there to be edited.
  const guess = setting === 'pattern' && !hasSeveralPatterns(info) ? info.pattern : undefined;
  const value = chosen ?? inForce ?? guess;
  if (value === undefined && !isAssumed(info) && !field.appliesTo(info)) return null;
  const others = (viewer.log.state.sources ?? []).filter(
    (other) => other.name !== info.name && isAssumed(other),
  );

  function apply(logs: SourceInfo[], text: string): void {
    setRefusal(undefined);
    viewer
      .adjust(
        logs.map(({ name }) => name),
        { [setting]: text },
      )
      .catch((error: unknown) => setRefusal(reasonOf(error)));
  }

  return (
    <div class="setting">
      <label class="field">
        {label}
        <TextField
          label={label}
          value={draft ?? value ?? ''}
          placeholder={example}
          list={options && `${setting}-suggestions`}
          aria-invalid={!!refusal}
          onInput={({ currentTarget }) => setDraft(currentTarget.value)}
          onChange={({ currentTarget }) => apply([info], currentTarget.value.trim())}
        />
      </label>
      {options && <datalist id={`${setting}-suggestions`}>{options}</datalist>}
      {refusal && (
        <p class="assumed error" role="alert">
          {refusal}
        </p>
      )}
      {info.assumptions
        .filter((each) => each.setting === setting)
        .map(({ text }) => (
          <p key={text} class="assumed warn">
            {text}
          </p>
        ))}
      {!isAssumed(info) && <Hint>{help}</Hint>}
      {inForce && others.length > 0 && (
        <Hint>
          <LinkButton onClick={() => apply(others, inForce)}>
            Use it for{' '}
            {others.length > 1
              ? `${others.length} other logs`
              : oneLine(others[0]?.name ?? '', 100)}{' '}
            too
          </LinkButton>
        </Hint>
      )}
    </div>
  );
}

/** When its first and last record were written, as they are read now. A wrong zone shows here. */
function timesOf({ scope, hits }: LogView, name: string): string | undefined {
  const source = hits.bySource.has(name) ? name : '';
  const isOwn = ({ origin }: Row): boolean => origin.source === source;
  const [first, last] = [scope.rows.find(isOwn), scope.rows.findLast(isOwn)];
  const toSecond = ({ time }: Row): number => time - (time % 1000);
  return first && last && timeRange(toSecond(first), toSecond(last));
}

/** How one log is read, what was assumed about it, and the fields that overrule that. */
export function SettingsPane({ info }: { info: SourceInfo }): VNode {
  const viewer = useViewer();
  const pane = useRef<HTMLElement>(null);
  useLayoutEffect(() => pane.current?.focus({ preventScroll: true }), []);
  const facts: Fact[] = [
    ['format', info.format],
    ['patterns', hasSeveralPatterns(info) && info.pattern],
    ['times', timesOf(viewer.log, info.name)],
    ['files', oneLine(info.files.join(', '), 1000)],
  ];
  return (
    <section ref={pane} class="detail settings" aria-label="How this log is read" tabIndex={-1}>
      <div class="detail-bar">
        <h2 class="title">{oneLine(info.name, 100)}</h2>
        <IconButton
          icon="close"
          label="Close the settings"
          onClick={() => viewer.set({ settingsOf: undefined })}
        />
      </div>
      <div class="detail-body">
        <Facts facts={facts} />
        {FIELDS.map((field) => (
          <Setting key={field.setting} info={info} field={field} />
        ))}
      </div>
    </section>
  );
}
