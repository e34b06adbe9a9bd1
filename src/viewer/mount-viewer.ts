import type { Source } from '../reading/view/source.js';
import { patch } from './dom/patch.js';
import { redrawer } from './dom/redrawer.js';
import { widthOf } from './model/screen.js';
import { Viewer, type ViewerOptions } from './model/viewer.js';
import { frame } from './ui/frame.js';
import { recordRow } from './ui/record-row.js';

const ROW_PX = 24;
const TWO_LINE_ROW_PX = 46;

/** A viewer in the page. */
export interface MountedViewer {
  viewer: Viewer;
  /** Stops reading, and empties the container. */
  close(): void;
}

/** `onDraw` is called after each drawing, for a page that keeps the viewer's state in its address. */
export interface MountOptions extends ViewerOptions {
  onDraw?(viewer: Viewer): void;
}

/** Shows a source in a styled shadow root, or in an element inside one. */
export function mountViewer(
  container: ShadowRoot | HTMLElement,
  source: Source,
  options: MountOptions = {},
): MountedViewer {
  const box = container instanceof ShadowRoot ? container.host : container;
  const redraw = redrawer(draw);
  const resizing = new ResizeObserver(redraw);
  let isClosed = false;
  let focusNext: string | undefined;

  const viewer: Viewer = new Viewer(source, options, {
    redraw,
    focus(selector) {
      focusNext = selector;
      redraw();
    },
    describeRow: (row, position) => recordRow(viewer, row, position),
  });

  function draw(): void {
    // Once it is in the page it has a size, and is drawn for that.
    if (isClosed || !box.isConnected) return;
    const root = container.getRootNode() as ShadowRoot;
    const hadFocus = root.activeElement;
    viewer.list.readScroll();
    viewer.width = widthOf(box.clientWidth);
    patch(container, [frame(viewer)]);
    viewer.list.draw(viewer.width === 'phone' ? TWO_LINE_ROW_PX : ROW_PX);
    // The keys go on working when what had the focus is gone.
    const selector = focusNext ?? (hadFocus && !root.activeElement && '.viewer');
    if (selector) container.querySelector<HTMLElement>(selector)?.focus({ preventScroll: true });
    focusNext = undefined;
    options.onDraw?.(viewer);
  }

  resizing.observe(box);
  redraw();
  return {
    viewer,
    close() {
      isClosed = true;
      viewer.log.close();
      resizing.disconnect();
      container.replaceChildren();
    },
  };
}
