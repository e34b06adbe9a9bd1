import type { VNode } from 'preact';
import { useState } from 'preact/hooks';
import { now } from '../../../platform/now.js';
import { SEVERITIES } from '../../../reading/levels.js';
import { FilterTag, IconButton, Select, TextField } from '../../components/controls.js';
import { classes, oneLine } from '../../components/format.js';
import { Icon } from '../../components/icon.js';
import { TimeField } from '../../components/time-field.js';
import { isFiltered, linkTo, type ListName, mdcOf, scopeOf } from '../model/address.js';
import { useCollector } from '../model/collector.js';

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
const FOLDED_FIELDS = ['version', 'level', 'logger', 'session', 'from', 'to'];
const PROMPTS = {
  sessions: 'Text in any record',
  errors: 'Text in an error',
  reports: 'Note or reference',
  records: 'Text in any record',
};

/** A field that searches when it is left, or on Enter. */
function FilterField(props: { name: string; label: string; placeholder?: string }): VNode {
  const collector = useCollector();
  const { name, label, placeholder = label } = props;
  const [draft, setDraft] = useState<{ visit: number; text: string }>();
  const { address, visit } = collector;
  return (
    <TextField
      label={label}
      placeholder={placeholder}
      value={draft?.visit === visit ? draft.text : (address.get(name) ?? '')}
      onInput={({ currentTarget }) => setDraft({ visit, text: currentTarget.value })}
      onChange={({ currentTarget }) => collector.search({ [name]: currentTarget.value.trim() })}
    />
  );
}

/** Takes a user, or any MDC entry as `key=value`. What it takes is shown as a tag. */
function UserField(): VNode {
  const collector = useCollector();
  function take(input: HTMLInputElement): void {
    const text = input.value.trim();
    const [, key, value] = /^([\w.-]+) *= *([^=].*)$/s.exec(text) ?? [];
    input.value = '';
    if (text) collector.search(key ? { [`mdc.${key}`]: value } : { user: text });
  }
  return (
    <TextField
      label="User, or any MDC key=value"
      placeholder="User, or key=value"
      onChange={({ currentTarget }) => take(currentTarget)}
    />
  );
}

/** A period is written into the address as its start, so that a colleague sees the same records. */
function TimeFields(): VNode {
  const collector = useCollector();
  const { address } = collector;
  const set = (name: string, time: number | undefined): void =>
    collector.search({ [name]: time === undefined ? undefined : new Date(time).toISOString() });
  const timeOf = (name: string): number | undefined => {
    const given = address.get(name) ?? '';
    return (/^\d+$/.test(given) ? Number(given) : Date.parse(given)) || undefined;
  };
  if (!address.has('from') && !address.has('to')) {
    const choose = (lengthMs: string): void => set('from', now() - Number(lengthMs));
    return <Select label="Time" choices={PERIODS} value="" onChoose={choose} />;
  }
  return (
    <>
      <TimeField label="From" value={timeOf('from')} onChange={(time) => set('from', time)} />
      <TimeField label="To" value={timeOf('to')} onChange={(time) => set('to', time)} />
    </>
  );
}

function Tags({ list }: { list: ListName }): VNode {
  const collector = useCollector();
  const { address } = collector;
  const labels = new Map(mdcOf(address).map(([key, value]) => [`mdc.${key}`, `${key}=${value}`]));
  if (address.has('user')) labels.set('user', `user ${address.get('user')}`);
  if (address.has('error')) labels.set('error', 'one kind of error');
  return (
    <div class="chips">
      {[...labels].map(([name, label]) => (
        <FilterTag
          key={name}
          label={oneLine(label, 60)}
          onRemove={() => collector.search({ [name]: undefined })}
        />
      ))}
      <a class="link" href={linkTo({ view: list }, scopeOf(address))}>
        Clear all filters
      </a>
    </div>
  );
}

/** The filters of a list. The collector does the searching. */
export function SearchForm({ list }: { list: ListName }): VNode {
  const collector = useCollector();
  const { address } = collector;
  // On a phone, the fields beyond the first two are folded away, unless one of them is in use.
  const [showsAll, setShowsAll] = useState(FOLDED_FIELDS.some((name) => address.has(name)));
  return (
    <div class="search-form" role="search">
      <div class="fields">
        <UserField />
        <div class="search">
          <Icon name="search" />
          <FilterField name="text" label="Search" placeholder={PROMPTS[list]} />
        </div>
        <IconButton
          icon="filters"
          label="More filters"
          class="more"
          aria-expanded={showsAll}
          onClick={() => setShowsAll(!showsAll)}
        />
        <div class={classes('others', showsAll && 'shown')}>
          <FilterField name="version" label="Release" />
          {list !== 'reports' && (
            <>
              <Select
                label="Level"
                choices={LEVELS}
                value={address.get('level')?.toLowerCase() ?? ''}
                onChoose={(level) => collector.search({ level })}
              />
              <FilterField name="logger" label="Logger" />
            </>
          )}
          <FilterField name="session" label="Session id" />
          <TimeFields />
        </div>
      </div>
      {isFiltered(list, address) && <Tags list={list} />}
    </div>
  );
}
