import { ERROR_SEVERITY, SEVERITIES } from '../../reading/levels.js';
import { hasFilters, NO_FILTERS, type Query, toggled } from '../../reading/query/query.js';
import type { Viewer } from '../viewer.js';
import { type Child, h, type View } from './dom.js';
import { clock, count, oneLine, severityClass } from './format.js';
import { icon, iconButton } from './icons.js';

/** The gravest first, so that a narrow screen keeps them in sight. */
function levelChips(viewer: Viewer): Child {
  const { query, hits } = viewer.log;
  return SEVERITIES.map(({ name }, severity) => {
    const isPressed = query.severities.includes(severity);
    const total = hits.bySeverity[severity]!;
    if (!total && !isPressed && (name === 'TRACE' || name === 'FATAL')) return;
    const onclick = ({ shiftKey }: MouseEvent): void => {
      const andAbove = [...SEVERITIES.keys()].slice(severity);
      viewer.filter({ severities: shiftKey ? andAbove : toggled(query.severities, severity) });
    };
    const label = name[0] + name.slice(1).toLowerCase();
    const title = `Show ${name} records. With Shift: and all above`;
    return h(
      'button.chip',
      { key: name, class: severityClass(severity), 'aria-pressed': isPressed, title, onclick },
      h('span.dot'),
      label,
      ' ',
      h('span.count', null, count(total)),
    );
  }).reverse();
}

/** The filters that are set elsewhere, so that none hides records unseen. */
function activeFilters(viewer: Viewer): Child {
  const { query, state } = viewer.log;
  const { session, files, loggers, hiddenLoggers, mdc, from, to } = query;
  const tag = (text: string, undo: Partial<Query>): View => {
    const label = oneLine(text, 60);
    const props = {
      'aria-label': `Remove the filter ${label}`,
      onclick: () => viewer.filter(undo),
    };
    return h('button.chip.tag', props, h('span', null, label), icon('close'));
  };
  const range = [from, to].map((time) =>
    time === undefined ? '…' : clock(time).replace(/\.(000|999)$/, ''),
  );
  return [
    !viewer.showsSidebar && [
      session !== undefined && tag(`session ${session}`, { session: undefined }),
      state.files
        ?.filter(({ id }) => files.includes(id))
        .map(({ id, name }) => tag(name, { files: toggled(files, id) })),
    ],
    loggers.map((name) => tag(name || 'root', { loggers: toggled(loggers, name) })),
    hiddenLoggers.map((name) =>
      tag(`not ${name || 'root'}`, { hiddenLoggers: toggled(hiddenLoggers, name) }),
    ),
    mdc.map((pair) => tag(pair.join('='), { mdc: toggled(mdc, pair) })),
    (from ?? to) !== undefined && tag(range.join(' – '), { from: undefined, to: undefined }),
    hasFilters(query) && h('button.link', { onclick: () => viewer.filter(NO_FILTERS) }, 'Clear'),
  ];
}

/** Levels, the filters in force, and the way from error to error. */
export function filterBar(viewer: Viewer): View {
  const disabled = !viewer.log.hits.bySeverity.subarray(ERROR_SEVERITY).some(Boolean);
  return h(
    'div.filter-bar',
    null,
    h(
      'div.chips',
      { role: 'group', 'aria-label': 'Filters' },
      levelChips(viewer),
      activeFilters(viewer),
    ),
    h(
      'div.stepper',
      null,
      h('span', null, 'Errors'),
      iconButton('up', 'Previous error', () => viewer.jumpToError(-1), { disabled }),
      iconButton('down', 'Next error', () => viewer.jumpToError(1), { disabled }),
    ),
  );
}
