import { hasFilters, NO_FILTERS } from '../../reading/query/query.js';
import type { Viewer } from '../viewer.js';
import { detailPane } from './detail-pane.js';
import { type Child, h, type View } from './dom.js';
import { filterBar } from './filter-bar.js';
import { plural } from './format.js';
import { header } from './header.js';
import { histogramChart } from './histogram-chart.js';
import { button, icon, iconButton, type IconName } from './icons.js';
import { handleKey, helpCard } from './keys.js';
import { sidebar } from './sidebar.js';
import { statusBar } from './status-bar.js';
import { summaryPage } from './summary-page.js';

function blank(name: IconName, title: string, text: string, ...actions: Child[]): View {
  return h(
    'div.blank',
    { role: name === 'alert' ? 'alert' : 'status', class: name, key: name },
    h('span.badge', null, icon(name)),
    h('h2', null, title),
    h('p', null, text),
    h('div.actions', null, actions),
  );
}

/** What stands in for the records when there are none to show. */
function placeholder(viewer: Viewer): View | undefined {
  const { log, home } = viewer;
  const { source, scope, query } = log;
  if (log.failure !== undefined) {
    const wayOut =
      source === home
        ? button(null, 'Try again', () => viewer.reload())
        : button(null, 'Go back', () => viewer.show(home, 'records'));
    return blank('alert', 'The records cannot be read', log.failure, wayOut);
  }
  if (viewer.list.rows.length || (viewer.screen.tab === 'summary' && scope.rows.length)) return;
  if (log.state.progress !== undefined) return blank('logo', 'Reading…', source.title);
  if (!log.isSettled) return blank('search', 'Searching…', plural(scope.rows.length, 'record'));
  if (scope.rows.length && hasFilters(query)) {
    const clear = button(null, 'Clear filters', () => viewer.filter(NO_FILTERS));
    const text = `The filters hide ${scope.rows.length > 1 ? 'all ' : ''}${plural(scope.rows.length, 'record')}.`;
    return blank('search', 'No record matches', text, clear);
  }
  if (query.session !== undefined || query.files.length) {
    const all = button(null, 'Show all', () => viewer.filter({ session: undefined, files: [] }));
    return blank('logo', 'No records here', 'The chosen session or files hold none.', all);
  }
  const title = source.isLive ? 'Waiting for records' : 'No records';
  return blank(
    'logo',
    title,
    `${source.emptyHint} To read an export or an NDJSON file, drop it here.`,
  );
}

function records(viewer: Viewer): Child {
  const { list, log } = viewer;
  const resume = plural(list.unseen, 'new record');
  return [
    log.scope.rows.length > 0 && [filterBar(viewer), histogramChart(viewer)],
    list.showsSurroundings &&
      h(
        'div.notice.surroundings',
        null,
        icon('around'),
        h('span', null, 'Filters are set aside. Hits are marked.'),
        button(null, 'Back to hits', () => viewer.toggleSurroundings()),
      ),
    h(
      'div.rows',
      null,
      placeholder(viewer) ?? list.element,
      log.source.isLive &&
        list.unseen > 0 &&
        button('down', resume, () => list.follow(true), { class: 'primary resume', key: '' }),
    ),
  ];
}

function content(viewer: Viewer): Child {
  const { log, screen } = viewer;
  if (log.failure !== undefined) return placeholder(viewer);
  const dismiss = (warning: string): void => {
    log.state.warnings = log.state.warnings.filter((other) => other !== warning);
    viewer.redraw();
  };
  return [
    log.state.warnings.map((warning) =>
      h(
        'div.notice.warn',
        { role: 'alert' },
        icon('alert'),
        h('span', null, warning),
        iconButton('close', 'Dismiss', () => dismiss(warning)),
      ),
    ),
    screen.tab === 'records' ? records(viewer) : (placeholder(viewer) ?? summaryPage(viewer)),
  ];
}

function dropHandlers(viewer: Viewer): Record<string, (event: DragEvent) => void> {
  return {
    ondragover(event) {
      if (!event.dataTransfer?.types.includes('Files')) return;
      event.preventDefault();
      if (!viewer.screen.isDropTarget) viewer.set({ isDropTarget: true });
    },
    ondragleave({ currentTarget, relatedTarget }) {
      if ((currentTarget as Node).contains(relatedTarget as Node | null)) return;
      viewer.set({ isDropTarget: false });
    },
    ondrop(event) {
      if (!event.dataTransfer?.files.length) return;
      event.preventDefault();
      viewer.set({ isDropTarget: false });
      void viewer.open([...event.dataTransfer.files]);
    },
  };
}

/** The whole viewer. */
export function frame(viewer: Viewer): View {
  const { log, screen, list, width } = viewer;
  const isReadable = log.failure === undefined;
  const hasSidebar = isReadable && viewer.showsSidebar;
  const hasDetail = isReadable && screen.tab === 'records' && screen.hasDetail;
  const progress = log.state.progress ?? (log.isSettled ? undefined : log.scan?.progress);
  const onkeydown = (event: KeyboardEvent): void => handleKey(viewer, event);
  const closeSidebar = (): void => viewer.set({ hasSidebar: undefined });
  return h(
    'div.viewer',
    { class: width, tabindex: -1, onkeydown, ...dropHandlers(viewer) },
    header(viewer),
    h(
      'div.body',
      { 'aria-busy': progress !== undefined },
      progress !== undefined &&
        h('div.progress', {
          role: 'progressbar',
          'aria-label': log.state.progress === undefined ? 'Searching' : 'Reading',
          'aria-valuenow': Math.round(progress * 100),
          style: `width:${progress * 100}%`,
        }),
      hasSidebar && [
        sidebar(viewer),
        width !== 'wide' && h('div.scrim', { onclick: closeSidebar }),
      ],
      h(
        'div.work',
        { role: 'tabpanel', 'aria-labelledby': `tab-${screen.tab}` },
        h('div.content', null, content(viewer)),
        hasDetail && list.selected !== undefined && detailPane(viewer, list.selected),
      ),
    ),
    statusBar(viewer),
    screen.hasHelp && helpCard(viewer),
    screen.isDropTarget && h('div.drop', null, 'Drop an export, NDJSON files or source maps'),
    h('div.toasts', { role: 'status' }, screen.toast && h('p.toast', null, screen.toast)),
  );
}
