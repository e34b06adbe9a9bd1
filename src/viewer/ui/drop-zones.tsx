import type { DOMAttributes, VNode } from 'preact';
import { useState } from 'preact/hooks';
import { classes } from '../components/format.js';
import { openFiles, type Opening } from '../model/open-files.js';
import type { Viewer } from '../model/viewer.js';
import { droppedFiles } from '../sources/picked-files.js';
import { useViewer } from './context.js';

interface Drop {
  /** What the files that are held over the viewer would do. */
  opening: Opening | undefined;
  handlers: DOMAttributes<HTMLDivElement>;
  end(): void;
}

const openingAt = ({ target }: DragEvent): Opening =>
  (target as Element).closest('.zone.beside') ? 'beside' : 'instead';

/** Lets files be dropped anywhere on the element that gets the handlers. */
export function useDrop(viewer: Viewer): Drop {
  const [opening, setOpening] = useState<Opening>();
  const end = (): void => setOpening(undefined);
  const handlers: Drop['handlers'] = {
    onDragOver(event) {
      if (!event.dataTransfer?.types.includes('Files')) return;
      event.preventDefault();
      setOpening(openingAt(event));
    },
    onDragLeave({ currentTarget, relatedTarget }) {
      if (!currentTarget.contains(relatedTarget as Node | null)) end();
    },
    onDrop(event) {
      end();
      if (!event.dataTransfer?.files.length) return;
      event.preventDefault();
      void openFiles(viewer, droppedFiles(event.dataTransfer), openingAt(event));
    },
  };
  return { opening, handlers, end };
}

/** Covers the viewer while files are held over it. */
export function DropZones({ opening, onEnd }: { opening: Opening; onEnd(): void }): VNode {
  const hasRecords = useViewer().log.scope.rows.length > 0;
  const classOf = (zone: Opening): string => classes('zone', zone, zone === opening && 'chosen');
  return (
    // A drag that ends outside the window may never say so.
    <div class="drop" onPointerMove={onEnd}>
      <div class={classOf('instead')}>
        <b>Open</b>Logs, exports, archives, a folder or source maps
      </div>
      {hasRecords && (
        <div class={classOf('beside')}>
          <b>Add to this timeline</b>Such as the server’s log, beside what is shown
        </div>
      )}
    </div>
  );
}
