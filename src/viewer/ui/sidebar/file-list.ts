import type { StoredFile } from '../../../reading/view/source.js';
import { toggled } from '../../../reading/view/view-query.js';
import { count, plural, size } from '../../dom/format.js';
import { type Child, h, type View } from '../../dom/view.js';
import type { Viewer } from '../../model/viewer.js';
import { choice, section } from './section.js';

function shippedPill({ unshipped, records }: StoredFile): Child {
  if (unshipped === undefined || !records) return undefined;
  if (!unshipped) return h('span.pill.good', null, 'shipped');
  return h('span.pill.warn', null, `${count(unshipped)} to ship`);
}

/** The store's files, with their size and what waits to be shipped. */
export function fileList(viewer: Viewer): Child {
  const { query, state } = viewer.log;
  const item = (file: StoredFile): View => {
    const { id, name, active, records } = file;
    const title = `${name}: ${plural(records, 'record')}`;
    return choice(
      id,
      query.files.includes(id),
      () => viewer.filter({ files: toggled(query.files, id) }),
      h('span.name', { class: !active && 'backup', title }, name),
      shippedPill(file),
      h('span.count', null, size(file.size)),
    );
  };
  const files = [...(state.files ?? [])].sort((a, b) => a.log.localeCompare(b.log) || b.id - a.id);
  return files.length > 0 && section('Files', true, h('div.choices', null, files.map(item)));
}
