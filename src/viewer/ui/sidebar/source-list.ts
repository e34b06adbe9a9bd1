import type { SourceInfo } from '../../../reading/logs.js';
import { toggled } from '../../../reading/view/view-query.js';
import { iconButton } from '../../dom/controls.js';
import { count, plural } from '../../dom/format.js';
import { icon } from '../../dom/icons.js';
import { h, type View } from '../../dom/view.js';
import { sourceNamesIn } from '../../model/findings.js';
import type { Viewer } from '../../model/viewer.js';
import { chooseFiles, chooseFolder } from '../parts/choose-files.js';
import { sourceLabel, sourceStyle } from '../parts/marks.js';
import { section } from './section.js';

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

function sourceLine(viewer: Viewer, name: string, info: SourceInfo | undefined): View {
  const { log } = viewer;
  const { hiddenSources } = log.query;
  const isOneOfSeveral = sourceNamesIn(log).length > 0;
  const isHidden = hiddenSources.includes(name);
  const label = sourceLabel(log, name);
  const hide = (): void => viewer.filter({ hiddenSources: toggled(hiddenSources, name) });
  return h(
    'div.log',
    { key: name, class: isHidden && 'hidden', style: sourceStyle(log, name) },
    h(
      'div.about',
      null,
      isOneOfSeveral && h('span.dot'),
      h('span.name', { title: label }, label),
      isOneOfSeveral && h('span.count', null, count(log.hits.bySource.get(name) ?? 0)),
      info && h('span.note', null, describe(info)),
    ),
    info &&
      iconButton('settings', `How ${label} is read`, () => viewer.openSettings(info), {
        key: 'settings',
        class: info.assumptions.length > 0 && 'warn',
      }),
    isOneOfSeveral && iconButton('hide', `Hide ${label}`, hide, { 'aria-pressed': isHidden }),
  );
}

/** The logs on the timeline, how each is read, and the way to add one. */
export function sourceList(viewer: Viewer): View {
  const { log } = viewer;
  const infos = log.state.sources ?? [];
  const marked = sourceNamesIn(log);
  const names = marked.length ? marked : infos.map(({ name }) => name);
  // Records name their log only where there are several, so a lone one's have no name.
  const infoOf = (name: string): SourceInfo | undefined =>
    infos.find((info) => info.name === name || (!name && !names.includes(info.name)));
  return section(
    'Logs',
    true,
    h(
      'div.choices',
      null,
      names.slice(0, MAX_SOURCES).map((name) => sourceLine(viewer, name, infoOf(name))),
    ),
    h(
      'button.choice.add',
      { onclick: chooseFiles('beside') },
      icon('add'),
      'Add a log to this timeline',
    ),
    h(
      'button.choice.add',
      { onclick: chooseFolder('beside') },
      icon('open'),
      'Add a folder of logs',
    ),
  );
}
