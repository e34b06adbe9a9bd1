import { reasonOf } from '../dom/format.js';
import { type Child, h, type Props, type View } from '../dom/view.js';
import { openFiles } from '../model/open-files.js';
import type { Opening } from '../model/screen.js';
import type { Viewer } from '../model/viewer.js';
import { droppedFiles } from '../sources/picked-files.js';

const openingAt = ({ target }: DragEvent): Opening =>
  (target as Element).closest('.zone.beside') ? 'beside' : 'instead';

/** The handlers that let files be dropped anywhere on the viewer. */
export function dropHandlers(viewer: Viewer): Props {
  return {
    ondragover(event: DragEvent) {
      if (!event.dataTransfer?.types.includes('Files')) return;
      event.preventDefault();
      if (viewer.screen.drop !== openingAt(event)) viewer.set({ drop: openingAt(event) });
    },
    ondragleave({ currentTarget, relatedTarget }: DragEvent) {
      if ((currentTarget as Node).contains(relatedTarget as Node | null)) return;
      viewer.set({ drop: undefined });
    },
    ondrop(event: DragEvent) {
      viewer.set({ drop: undefined });
      if (!event.dataTransfer?.files.length) return;
      event.preventDefault();
      const opening = openingAt(event);
      droppedFiles(event.dataTransfer)
        .then((files) => openFiles(viewer, files, opening))
        .catch((error: unknown) => viewer.tell(reasonOf(error)));
    },
  };
}

/** Covers the viewer while files are held over it. */
export function dropZones(viewer: Viewer): Child {
  const { drop } = viewer.screen;
  const zone = (opening: Opening, title: string, text: string): View =>
    h(`div.zone.${opening}`, { class: drop === opening && 'chosen' }, h('b', null, title), text);
  // A drag that ends outside the window may never say so.
  const onpointermove = (): void => viewer.set({ drop: undefined });
  return (
    drop &&
    h(
      'div.drop',
      { onpointermove },
      zone('instead', 'Open', 'Logs, exports, archives, a folder or source maps'),
      viewer.log.scope.rows.length > 0 &&
        zone('beside', 'Add to this timeline', 'Such as the server’s log, beside what is shown'),
    )
  );
}
