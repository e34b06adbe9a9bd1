import { button } from '../dom/controls.js';
import { plural } from '../dom/format.js';
import { icon } from '../dom/icons.js';
import { type Child, h, type View } from '../dom/view.js';
import type { Viewer } from '../model/viewer.js';
import { detailPane } from './details/detail-pane.js';
import { settingsPane } from './details/settings-pane.js';
import { dropHandlers, dropZones } from './drop-zones.js';
import { filterBar, summaryFilters } from './filter-bar.js';
import { header } from './header.js';
import { handleKey, helpCard } from './keys.js';
import { notices } from './notices.js';
import { placeholder } from './placeholder.js';
import { sidebar } from './sidebar/sidebar.js';
import { statusBar } from './status-bar.js';
import { summaryPage } from './summary/summary-page.js';
import { histogramChart } from './timeline/histogram-chart.js';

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
      log.isLive &&
        list.unseen > 0 &&
        button('down', resume, () => list.follow(true), { class: 'primary resume', key: '' }),
    ),
  ];
}

function content(viewer: Viewer): Child {
  if (viewer.log.failure !== undefined) return placeholder(viewer);
  if (viewer.screen.tab === 'records') return [notices(viewer), records(viewer)];
  return [notices(viewer), summaryFilters(viewer), placeholder(viewer) ?? summaryPage(viewer)];
}

function sidePane(viewer: Viewer): Child {
  const { log, screen, list } = viewer;
  if (screen.adjusting) return settingsPane(viewer, screen.adjusting);
  const hasDetail = log.failure === undefined && screen.tab === 'records' && screen.hasDetail;
  return hasDetail && list.selected && detailPane(viewer, list.selected);
}

/** The whole viewer. */
export function frame(viewer: Viewer): View {
  const { log, screen, width } = viewer;
  const hasSidebar = log.failure === undefined && viewer.showsSidebar;
  const progress = log.state.progress ?? (log.isSettled ? undefined : log.scan?.progress);
  const onkeydown = (event: KeyboardEvent): void => handleKey(viewer, event);
  const closeSidebar = (): void => viewer.set({ hasSidebar: undefined });
  return h(
    'div.viewer',
    // The mask keeps the text of a clicked record out of the log of the app around the viewer.
    { class: width, tabindex: -1, 'data-logspool-mask': '', onkeydown, ...dropHandlers(viewer) },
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
        sidePane(viewer),
      ),
    ),
    statusBar(viewer),
    screen.hasHelp && helpCard(viewer),
    dropZones(viewer),
    viewer.toast.view(),
  );
}
