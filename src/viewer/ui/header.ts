import type { Screen, Viewer } from '../viewer.js';
import { h, type View } from './dom.js';
import { button, icon, iconButton } from './icons.js';

/** Opens the browser's dialog for choosing logs and source maps. */
export function chooseFiles(event: Event): void {
  const root = (event.currentTarget as Element).getRootNode() as ShadowRoot;
  root.querySelector<HTMLElement>('input[type=file]')!.click();
}

/** Exports the chosen session, or that of the selected record, or this page's, or else the latest. */
async function exportSession(viewer: Viewer): Promise<void> {
  const { source, table, scope, query } = viewer.log;
  const { selected } = viewer.list;
  const sessionOf = (index: number): string => table.sessions.list[table.origins[index]!.session]!;
  const own = scope.sessions.find(({ id }) => id === source.ownSession?.())?.id;
  const session =
    query.session ??
    (selected === undefined ? (own ?? sessionOf(scope.rows.at(-1)!)) : sessionOf(selected));
  viewer.set({ isExporting: true });
  try {
    await source.download!(session);
    viewer.tell(`Exported session ${session}.`);
  } catch (error) {
    viewer.tell(`The export failed: ${(error as Error).message}`);
  }
  viewer.set({ isExporting: false });
}

function tabs(viewer: Viewer): View {
  const tab = (name: Screen['tab'], label: string): View => {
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
    h('input', {
      type: 'search',
      'aria-label': 'Search records',
      'aria-invalid': !!searchFault,
      placeholder: query.isRegex ? 'Regular expression' : 'Search records',
      spellcheck: 'false',
      autocapitalize: 'off',
      maxlength: 1000,
      value: query.text,
      oninput: ({ target }: Event) => viewer.filter({ text: (target as HTMLInputElement).value }),
    }),
    h(
      'button.regex',
      {
        'aria-label': 'Regular expression',
        title: 'Regular expression',
        'aria-pressed': query.isRegex,
        onclick: () => viewer.filter({ isRegex: !query.isRegex }),
      },
      '.*',
    ),
    searchFault && h('p.fault', { role: 'alert' }, searchFault),
  );
}

/** The top bar: what is shown, the search, and the ways in and out. */
export function header(viewer: Viewer): View {
  const { log, home, showsSidebar, screen } = viewer;
  const { source } = log;
  const onchange = ({ target }: Event): void => {
    const input = target as HTMLInputElement;
    void viewer.open([...input.files!]);
    input.value = '';
  };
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
      h('span.title', { title: source.title }, source.title),
      source !== home && iconButton('close', 'Close the file', () => viewer.show(home, 'records')),
    ),
    tabs(viewer),
    searchBox(viewer),
    h(
      'div.tools',
      null,
      h('input', { type: 'file', multiple: true, hidden: true, onchange }),
      button('open', 'Open', chooseFiles, { title: 'Open an export, NDJSON files or source maps' }),
      source.download &&
        button('download', 'Export', () => void exportSession(viewer), {
          class: 'primary',
          title: 'Save one session as a zip, with a report that opens anywhere',
          disabled: screen.isExporting || !log.scope.rows.length,
        }),
    ),
  );
}
