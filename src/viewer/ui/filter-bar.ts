import { ERROR_SEVERITY, SEVERITIES, severityOf } from '../../reading/levels.js';
import type { LevelTally } from '../../reading/view/sift.js';
import { hasFilters, NO_FILTERS, toggled, type ViewQuery } from '../../reading/view/view-query.js';
import { filterTag, iconButton } from '../dom/controls.js';
import { clock, count, oneLine, severityClass } from '../dom/format.js';
import { type Child, h, type View } from '../dom/view.js';
import type { Viewer } from '../model/viewer.js';
import { sourceLabel } from './parts/marks.js';

const MAX_LEVEL_CHIPS = 24;
/** These keep their chips when they have no records, so that the others stay in their places. */
const USUAL_LEVELS = SEVERITIES.filter(({ name }) => name !== 'TRACE' && name !== 'FATAL');

/** The gravest first, so that a narrow screen keeps them in sight. A custom level stands at its rank. */
function levelChips(viewer: Viewer): Child {
  const { query, hits } = viewer.log;
  const present = [...hits.byLevel.values()];
  const missing = USUAL_LEVELS.filter(
    ({ value }) => !present.some((level) => level.value === value),
  );
  const levels = [...present, ...missing.map((level) => ({ ...level, count: 0 }))];
  levels.sort((a, b) => b.value - a.value);
  const chip = ({ name, value, count: total }: LevelTally): View => {
    const andAbove = levels.filter((level) => level.value >= value).map((level) => level.name);
    const onclick = ({ shiftKey }: MouseEvent): void =>
      viewer.filter({ levels: shiftKey ? andAbove : toggled(query.levels, name) });
    const label = oneLine(name, 20) || '?';
    const props = {
      key: name,
      class: severityClass(severityOf(name, value)),
      'aria-pressed': query.levels.includes(name),
      title: `Show ${label} records. With Shift: and all above`,
      onclick,
    };
    const word = label.slice(0, 1) + label.slice(1).toLowerCase();
    return h('button.chip', props, h('span.dot'), word, ' ', h('span.count', null, count(total)));
  };
  return levels.slice(0, MAX_LEVEL_CHIPS).map(chip);
}

/** The filters that are set elsewhere, so that none hides records unseen. */
function activeFilters(viewer: Viewer): Child {
  const { log } = viewer;
  const { session, files, hiddenSources, level, loggers, hiddenLoggers, mdc, version, from, to } =
    log.query;
  const tag = (text: string, undo: Partial<ViewQuery>): View =>
    filterTag(oneLine(text, 60), () => viewer.filter(undo));
  const range = [from, to].map((time) =>
    time === undefined ? '…' : clock(time).replace(/\.(000|999)$/, ''),
  );
  return [
    !viewer.showsSidebar && [
      session !== undefined && tag(`session ${session}`, { session: undefined }),
      log.state.files
        ?.filter(({ id }) => files.includes(id))
        .map(({ id, name }) => tag(name, { files: toggled(files, id) })),
      hiddenSources.map((name) =>
        tag(`not ${sourceLabel(log, name)}`, { hiddenSources: toggled(hiddenSources, name) }),
      ),
    ],
    level && tag(`${level.name} and above`, { level: undefined }),
    loggers.map((name) => tag(name || 'root', { loggers: toggled(loggers, name) })),
    hiddenLoggers.map((name) =>
      tag(`not ${name || 'root'}`, { hiddenLoggers: toggled(hiddenLoggers, name) }),
    ),
    mdc.map((pair) => tag(pair.join('='), { mdc: toggled(mdc, pair) })),
    version !== undefined && tag(`release ${version}`, { version: undefined }),
    (from ?? to) !== undefined && tag(range.join(' – '), { from: undefined, to: undefined }),
    hasFilters(log.query) &&
      h('button.link', { onclick: () => viewer.filter(NO_FILTERS) }, 'Clear'),
  ];
}

/** Levels, the filters in force, and the way from error to error. */
export function filterBar(viewer: Viewer): View {
  const isError = ({ name, value, count: total }: LevelTally): boolean =>
    total > 0 && severityOf(name, value) >= ERROR_SEVERITY;
  const disabled = ![...viewer.log.hits.byLevel.values()].some(isError);
  const group = { role: 'group', 'aria-label': 'Filters' };
  return h(
    'div.filter-bar',
    null,
    h('div.chips', group, levelChips(viewer), activeFilters(viewer)),
    h(
      'div.stepper',
      null,
      h('span', null, 'Errors'),
      iconButton('up', 'Previous error', () => viewer.jumpToError(-1), { disabled }),
      iconButton('down', 'Next error', () => viewer.jumpToError(1), { disabled }),
    ),
  );
}

/** Above the summary, which leaves out the sessions in which the filters find nothing. */
export function summaryFilters(viewer: Viewer): Child {
  const label = h('span.note', null, 'Sessions that match');
  const chips = h('div.chips', null, label, activeFilters(viewer));
  return hasFilters(viewer.log.query) && h('div.filter-bar.alone', null, chips);
}
