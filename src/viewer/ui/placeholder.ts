import { hasFilters, NO_FILTERS } from '../../reading/view/view-query.js';
import { blank, button } from '../dom/controls.js';
import { plural } from '../dom/format.js';
import type { View } from '../dom/view.js';
import type { Viewer } from '../model/viewer.js';
import { chooseFiles, chooseFolder } from './parts/choose-files.js';

function failure(viewer: Viewer, reason: string): View {
  const hasSettings = Object.keys(viewer.log.settings).length > 0;
  return blank(
    'alert',
    'The records cannot be read',
    reason,
    hasSettings && button(null, 'Undo my settings', () => viewer.reload({ settings: {} })),
    viewer.opened
      ? button(null, 'Go back', () => viewer.closeFiles())
      : button(null, 'Try again', () => viewer.reload()),
  );
}

/** What stands in for the records or their summary when there is nothing to show. */
export function placeholder(viewer: Viewer): View | undefined {
  const { log, list, screen } = viewer;
  const { scope, query } = log;
  const total = plural(scope.rows.length, 'record');
  if (log.failure !== undefined) return failure(viewer, log.failure);
  if (screen.tab === 'summary' ? log.hits.sessions.size : list.rows.length) return undefined;
  if (log.state.progress !== undefined) return blank('logo', 'Reading…', log.title);
  if (!log.isSettled) return blank('search', 'Searching…', total);
  if (scope.rows.length && hasFilters(query)) {
    const clear = button(null, 'Clear filters', () => viewer.filter(NO_FILTERS));
    const text = `The filters hide ${scope.rows.length > 1 ? 'all ' : ''}${total}.`;
    return blank('search', 'No record matches', text, clear);
  }
  if (query.session !== undefined || query.files.length || query.hiddenSources.length) {
    const everything = { session: undefined, files: [], hiddenSources: [] };
    const showAll = button(null, 'Show all', () => viewer.filter(everything));
    return blank('logo', 'No records here', 'The chosen session or files hold none.', showAll);
  }
  return blank(
    'logo',
    log.isLive ? 'Waiting for records' : 'No records',
    `${log.source.emptyHint} To read an export or any other log, drop it here.`,
    button('open', 'Choose files', chooseFiles('instead')),
    button(null, 'Choose a folder', chooseFolder('instead')),
  );
}
