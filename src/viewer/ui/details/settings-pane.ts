import type { SourceInfo, SourceSettings } from '../../../reading/logs.js';
import type { LogView } from '../../../reading/view/log-view.js';
import type { Row } from '../../../reading/view/record-table.js';
import { facts, hint, iconButton, textField } from '../../dom/controls.js';
import { dayAndClock, oneLine } from '../../dom/format.js';
import { type Child, h, valueOf, type View } from '../../dom/view.js';
import { adjustLogs } from '../../model/adjust-logs.js';
import type { Viewer } from '../../model/viewer.js';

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
    example: 'windows-1251',
    help: 'For text that is not Unicode.',
    suggestions: () => [
      'windows-1250',
      'windows-1251',
      'windows-1252',
      'shift_jis',
      'gbk',
      'euc-kr',
    ],
    appliesTo: isForeign,
  },
];

/** The way to settle the same question for the other logs that leave it open. */
function othersLink(viewer: Viewer, info: SourceInfo, setting: Field['setting']): Child {
  const value = info.settings[setting];
  const others = (viewer.log.state.sources ?? [])
    .filter(({ assumptions }) => assumptions.some((assumption) => assumption.setting === setting))
    .map(({ name }) => name)
    .filter((name) => name !== info.name);
  if (!value || !others.length) return undefined;
  const onclick = (): void => void adjustLogs(viewer, others, setting, value);
  const label = `Use it for ${others.length > 1 ? `${others.length} other logs` : others[0]} too`;
  return hint(h('button.link', { onclick }, oneLine(label, 100)));
}

function fieldView(viewer: Viewer, info: SourceInfo, field: Field): Child {
  const { setting, label, example, help, suggestions } = field;
  // A guessed pattern is there to be edited.
  const guess = setting === 'pattern' && !hasSeveralPatterns(info) ? info.pattern : undefined;
  const value = viewer.log.settings[info.name]?.[setting] ?? info.settings[setting] ?? guess ?? '';
  const assumptions = info.assumptions.filter((assumption) => assumption.setting === setting);
  const wasChosen = setting in (viewer.log.settings[info.name] ?? {});
  if (!value && !wasChosen && !assumptions.length && !field.appliesTo(info)) return undefined;
  const list = suggestions && `${setting}-suggestions`;
  const onchange = (event: Event): void =>
    void adjustLogs(viewer, [info.name], setting, valueOf(event).trim());
  const { refusal } = viewer.screen;
  const reason = refusal?.setting === setting && refusal.reason;
  const props = { value, placeholder: example, list, onchange, 'aria-invalid': !!reason };
  return h(
    'div.setting',
    { key: setting },
    h('label.field', null, label, textField(label, props)),
    h(
      'datalist',
      { id: list },
      suggestions?.().map((text) => h('option', { value: text })),
    ),
    reason && h('p.assumed.error', { role: 'alert' }, reason),
    assumptions.length
      ? assumptions.map(({ text }) => h('p.assumed.warn', null, text))
      : hint(help),
    othersLink(viewer, info, setting),
  );
}

/** When its first and last record were written, as they are read now. A wrong zone shows here. */
function timesOf(log: LogView, { name }: SourceInfo): Child {
  const { rows } = log.scope;
  const source = log.hits.bySource.has(name) ? name : '';
  const isOwn = ({ origin }: Row): boolean => origin.source === source;
  const first = rows.find(isOwn);
  const last = rows.findLast(isOwn);
  return first && last && `${dayAndClock(first.time)} – ${dayAndClock(last.time)}`;
}

/** How one log is read, what was assumed about it, and the fields that overrule that. */
export function settingsPane(viewer: Viewer, opened: SourceInfo): View {
  // While the log is read again, or cannot be, what was known of it stays.
  const info = viewer.log.state.sources?.find(({ name }) => name === opened.name) ?? opened;
  return h(
    'section.detail.settings',
    { 'aria-label': 'How this log is read', tabindex: -1 },
    h(
      'div.detail-bar',
      null,
      h('h2.title', null, oneLine(info.name, 100)),
      iconButton('close', 'Close the settings', () => viewer.set({ adjusting: undefined })),
    ),
    h(
      'div.detail-body',
      { key: info.name },
      facts([
        ['format', info.format],
        ['patterns', hasSeveralPatterns(info) && info.pattern],
        ['times', timesOf(viewer.log, info)],
        ['files', oneLine(info.files.join(', '), 1000)],
      ]),
      viewer.log.failure && h('p.assumed.error', null, viewer.log.failure),
      FIELDS.map((field) => fieldView(viewer, info, field)),
    ),
  );
}
