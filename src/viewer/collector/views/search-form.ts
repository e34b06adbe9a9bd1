import { now } from '../../../platform/now.js';
import { SEVERITIES } from '../../../reading/levels.js';
import { filterTag, iconButton, select, textField } from '../../dom/controls.js';
import { localIso, oneLine } from '../../dom/format.js';
import { icon } from '../../dom/icons.js';
import { type Child, h, valueOf, type View } from '../../dom/view.js';
import { filtersOf, linkTo, type ListName, mdcOf } from '../model/address.js';
import type { Collector } from '../model/collector.js';

const HOUR_MS = 3_600_000;
const PERIODS = [
  { value: '', label: 'Any time' },
  { value: String(HOUR_MS), label: 'Last hour' },
  { value: String(24 * HOUR_MS), label: 'Last 24 hours' },
  { value: String(7 * 24 * HOUR_MS), label: 'Last 7 days' },
  { value: String(30 * 24 * HOUR_MS), label: 'Last 30 days' },
];
const LEVELS = [
  { value: '', label: 'Any level' },
  ...SEVERITIES.slice(1).map(({ name }) => ({
    value: name.toLowerCase(),
    label: `${name} and above`,
  })),
];
const PROMPTS = {
  sessions: 'Text in any record',
  errors: 'Text in an error',
  reports: 'Note or reference',
  records: 'Text in any record',
};

/** A field that searches when it is left, or on Enter. */
function field(collector: Collector, name: string, label: string, placeholder = label): View {
  const onchange = (event: Event): void => collector.search({ [name]: valueOf(event).trim() });
  const value = collector.address.get(name) ?? '';
  return textField(label, { key: name, name, placeholder, value, onchange });
}

/** Takes a user, or any MDC entry as `key=value`. What it takes is shown as a tag. */
function userField(collector: Collector): View {
  const onchange = (event: Event): void => {
    const text = valueOf(event).trim();
    const [, key, value] = /^([\w.-]+) *= *(.+)$/s.exec(text) ?? [];
    (event.target as HTMLInputElement).value = '';
    if (key) collector.search({ [`mdc.${key}`]: value });
    else if (text) void collector.searchForUser(text);
  };
  return textField('User, or any MDC key=value', {
    name: 'mdc',
    placeholder: 'User, or key=value',
    onchange,
  });
}

/** A period is written into the address as its start, so that a colleague sees the same records. */
function timeFields(collector: Collector): Child {
  const { address } = collector;
  const choosePeriod = (lengthMs: string): void => {
    const from = lengthMs && new Date(now() - Number(lengthMs)).toISOString();
    collector.search({ from, to: undefined });
  };
  if (!address.has('from') && !address.has('to')) return select('Time', PERIODS, '', choosePeriod);
  const end = (name: 'from' | 'to', label: string): View => {
    const given = address.get(name) ?? '';
    const time = /^\d+$/.test(given) ? Number(given) : Date.parse(given);
    const onchange = (event: Event): void =>
      collector.search({ [name]: new Date(valueOf(event)).toJSON() ?? undefined });
    const value = Number.isNaN(time) ? '' : localIso(time).slice(0, 16);
    return h(
      'label.end',
      { key: name },
      label,
      h('input', { type: 'datetime-local', value, onchange }),
    );
  };
  return [end('from', 'From'), end('to', 'to')];
}

function tags(collector: Collector, list: ListName): Child {
  const { address } = collector;
  const tag = (label: string, name: string): View =>
    filterTag(oneLine(label, 60), () => collector.search({ [name]: undefined }));
  return (
    filtersOf(address).size > 0 &&
    h(
      'div.chips',
      null,
      mdcOf(address).map(([key, value]) => tag(`${key}=${value}`, `mdc.${key}`)),
      address.has('error') && tag('one kind of error', 'error'),
      h('a.link', { href: linkTo({ view: list }) }, 'Clear all filters'),
    )
  );
}

/** The filters of a list. The collector does the searching. */
export function searchForm(collector: Collector, list: ListName): View {
  const { address, showsAllFields } = collector;
  const toggleFields = (): void => {
    collector.showsAllFields = !showsAllFields;
    collector.redraw();
  };
  const level = address.get('level')?.toLowerCase() ?? '';
  const ofRecords = list !== 'reports' && [
    select('Level', LEVELS, level, (chosen) => collector.search({ level: chosen })),
    field(collector, 'logger', 'Logger'),
  ];
  return h(
    'div.search-form',
    { role: 'search' },
    h(
      'div.fields',
      null,
      userField(collector),
      h('div.search', null, icon('search'), field(collector, 'text', 'Search', PROMPTS[list])),
      iconButton('filters', 'More filters', toggleFields, {
        class: 'more',
        'aria-expanded': showsAllFields,
      }),
      h(
        'div.others',
        { class: showsAllFields && 'shown' },
        field(collector, 'version', 'Release'),
        ofRecords,
        field(collector, 'session', 'Session id'),
        timeFields(collector),
      ),
    ),
    tags(collector, list),
  );
}
