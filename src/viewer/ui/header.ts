import { button, iconButton, textField } from '../dom/controls.js';
import { reasonOf } from '../dom/format.js';
import { icon } from '../dom/icons.js';
import { h, valueOf, type View } from '../dom/view.js';
import type { Tab } from '../model/screen.js';
import type { Viewer } from '../model/viewer.js';
import { chooseFiles, fileInputs } from './parts/choose-files.js';

/** The chosen session, or that of the selected record, or this page's, or else the latest. */
function sessionToExport({ log, list }: Viewer): string | undefined {
  const { source, scope, query } = log;
  const own = scope.sessions.find(({ id }) => id === source.ownSession?.())?.id;
  const latest = scope.rows.findLast(({ origin }) => origin.session)?.origin.session;
  return query.session ?? (list.selected?.origin.session || own || latest);
}

async function exportSession(viewer: Viewer): Promise<void> {
  const session = sessionToExport(viewer);
  if (session === undefined) return;
  viewer.set({ isExporting: true });
  try {
    await viewer.log.source.download?.(session);
    viewer.tell(`Exported session ${session}.`);
  } catch (error) {
    viewer.tell(`The export failed: ${reasonOf(error)}`);
  }
  viewer.set({ isExporting: false });
}

function tabs(viewer: Viewer): View {
  const tab = (name: Tab, label: string): View => {
    const isSelected = viewer.screen.tab === name;
    const props = { role: 'tab', id: `tab-${name}`, tabindex: isSelected ? 0 : -1 };
    const onclick = (): void => viewer.set({ tab: name });
    return h('button', { ...props, 'aria-selected': isSelected, onclick }, label);
  };
  const onkeydown = ({ key }: KeyboardEvent): void => {
    if (key !== 'ArrowLeft' && key !== 'ArrowRight') return;
    viewer.set({ tab: viewer.screen.tab === 'records' ? 'summary' : 'records' });
    viewer.focus(`#tab-${viewer.screen.tab}`);
  };
  const props = { role: 'tablist', 'aria-label': 'View', onkeydown };
  return h('div.tabs', props, tab('summary', 'Summary'), tab('records', 'Records'));
}

function searchBox(viewer: Viewer): View {
  const { query, searchFault } = viewer.log;
  return h(
    'div.search',
    { class: searchFault && 'invalid' },
    icon('search'),
    textField('Search records', {
      type: 'search',
      'aria-invalid': !!searchFault,
      placeholder: query.isRegex ? 'Regular expression' : 'Search records',
      value: query.text,
      oninput: (event: Event) => viewer.find({ text: valueOf(event) }),
    }),
    h(
      'button.regex',
      {
        'aria-label': 'Regular expression',
        title: 'Regular expression',
        'aria-pressed': query.isRegex,
        onclick: () => viewer.find({ isRegex: !query.isRegex }),
      },
      '.*',
    ),
    searchFault && h('p.fault', { role: 'alert' }, searchFault),
  );
}

/** The top bar: what is shown, the search, and the ways in and out. */
export function header(viewer: Viewer): View {
  const { log, showsSidebar, screen } = viewer;
  const toggleSidebar = (): void => viewer.set({ hasSidebar: !showsSidebar });
  return h(
    'div.header',
    null,
    h(
      'div.source',
      null,
      iconButton('filters', 'Sessions, files and filters', toggleSidebar, {
        'aria-expanded': showsSidebar,
      }),
      h('span.title', { title: log.title }, log.title),
      viewer.opened && iconButton('close', 'Close the file', () => viewer.closeFiles()),
    ),
    tabs(viewer),
    searchBox(viewer),
    h(
      'div.tools',
      null,
      fileInputs(viewer),
      button('open', 'Open', chooseFiles('instead'), {
        title: 'Open logs, an export or source maps',
      }),
      viewer.options.tools?.(),
      log.source.download &&
        button('download', 'Export', () => void exportSession(viewer), {
          class: 'primary',
          title: 'Save one session as a zip, with a report that opens anywhere',
          disabled: screen.isExporting || !log.scope.sessions.length,
        }),
    ),
  );
}
