import type { VNode } from 'preact';
import type { SourceInfo } from '../../../reading/logs.js';
import { toggled } from '../../../reading/view/view-query.js';
import { IconButton } from '../../components/controls.js';
import { classes, count, plural } from '../../components/format.js';
import { Icon } from '../../components/icon.js';
import { sourceNamesIn } from '../../model/derived.js';
import { useViewer } from '../context.js';
import { useFileChooser } from '../file-chooser.js';
import { sourceLabel, sourceStyle } from '../marks.js';
import { Section } from './section.js';

const MAX_SOURCES = 200;

function describe({ format, files, settings }: SourceInfo): string {
  const parts = [
    format,
    files.length > 1 && plural(files.length, 'file'),
    settings.zone,
    settings.shift,
  ];
  return parts.filter(Boolean).join(' · ');
}

function SourceLine({ name, info }: { name: string; info?: SourceInfo }): VNode {
  const viewer = useViewer();
  const { log } = viewer;
  const { hiddenSources } = log.query;
  const isOneOfSeveral = sourceNamesIn(log).length > 0;
  const isHidden = hiddenSources.includes(name);
  const label = sourceLabel(log, name);
  return (
    <div class={classes('log', isHidden && 'hidden')} style={sourceStyle(log, name)}>
      <div class="about">
        {isOneOfSeveral && <span class="dot" />}
        <span class="name" title={label}>
          {label}
        </span>
        {isOneOfSeveral && <span class="count">{count(log.hits.bySource.get(name) ?? 0)}</span>}
        {info && <span class="note">{describe(info)}</span>}
      </div>
      {info && (
        <IconButton
          icon="settings"
          label={`How ${label} is read`}
          class={classes(info.assumptions.length > 0 && 'warn')}
          onClick={() => viewer.openSettings(info.name)}
        />
      )}
      {isOneOfSeveral && (
        <IconButton
          icon="hide"
          label={`Hide ${label}`}
          aria-pressed={isHidden}
          onClick={() => viewer.filter({ hiddenSources: toggled(hiddenSources, name) })}
        />
      )}
    </div>
  );
}

/** The logs on the timeline, how each is read, and the way to add one. */
export function SourceList(): VNode {
  const { log } = useViewer();
  const choose = useFileChooser();
  const infos = log.state.sources ?? [];
  const marked = sourceNamesIn(log);
  const names = marked.length ? marked : infos.map(({ name }) => name);
  // The records of the main source's only log have no name.
  const infoOf = (name: string): SourceInfo | undefined =>
    infos.find((info) => info.name === name || (!name && !names.includes(info.name)));
  return (
    <Section title="Logs">
      <div class="choices">
        {names.slice(0, MAX_SOURCES).map((name) => (
          <SourceLine key={name} name={name} info={infoOf(name)} />
        ))}
      </div>
      <button class="choice add" onClick={() => choose('beside')}>
        <Icon name="add" />
        Add a log to this timeline
      </button>
      <button class="choice add" onClick={() => choose('beside-folder')}>
        <Icon name="open" />
        Add a folder of logs
      </button>
    </Section>
  );
}
