import type { HTMLAttributes, VNode } from 'preact';
import { useLayoutEffect, useRef, useState } from 'preact/hooks';
import { useResize } from './use-resize.js';

/** Browsers cap an element's height, some at 11 million pixels. A longer list scrolls to scale. */
const MAX_HEIGHT_PX = 8_000_000;

interface VirtualListProps {
  count: number;
  rowPx: number;
  /** The index of the row at the top, with the fraction of it that is out of sight. */
  top: number;
  /** `offsetPx` is for a transform: moved by layout, rows would add to the page's CLS, which is logged. */
  renderRow(index: number, offsetPx: number): VNode | undefined;
  onScroll(top: number): void;
  onResize(rowsInSight: number): void;
  attributes: HTMLAttributes<HTMLDivElement>;
}

/** A scrolling list of equal rows, of which only those in sight are in the page. */
export function VirtualList(props: VirtualListProps): VNode {
  const { count, rowPx, top, renderRow, onScroll, onResize, attributes } = props;
  const element = useRef<HTMLDivElement>(null);
  const knownScrollTop = useRef(0);
  const [heightPx, setHeightPx] = useState(0);
  const maxOffsetPx = Math.max(0, count * rowPx - heightPx);
  const scale = Math.max(1, maxOffsetPx / Math.max(1, MAX_HEIGHT_PX - heightPx));

  /** Reports scrolling by the user, and returns whether there was any. */
  function readScroll(list: HTMLElement): boolean {
    const { scrollTop, scrollHeight, clientHeight } = list;
    // The browser itself moves a list that is hidden, has just been resized, or has become shorter.
    const expected = Math.min(knownScrollTop.current, scrollHeight - clientHeight);
    if (!clientHeight || clientHeight !== heightPx || Math.abs(scrollTop - expected) < 1)
      return false;
    knownScrollTop.current = scrollTop;
    onScroll(Math.max(0, Math.min(maxOffsetPx, scrollTop * scale)) / rowPx);
    return true;
  }

  useResize(element, ({ clientHeight }) => setHeightPx(clientHeight));
  useLayoutEffect(() => {
    if (heightPx) onResize(heightPx / rowPx);
  }, [heightPx, rowPx]);
  useLayoutEffect(() => {
    const list = element.current;
    // The event of the user's last scroll may still be on its way.
    if (!list || readScroll(list)) return;
    const scrollTop = (top * rowPx) / scale;
    // Left alone if it can be, since setting it stops a flick on a touch screen.
    if (Math.abs(list.scrollTop - scrollTop) >= 1) list.scrollTop = scrollTop;
    knownScrollTop.current = list.scrollTop;
  });

  const first = Math.floor(top);
  const length = Math.max(0, Math.min(count, Math.ceil(top + heightPx / rowPx)) - first);
  const rows = [...Array(heightPx ? length : 0).keys()].map((n) =>
    renderRow(first + n, Math.round((first + n - top) * rowPx)),
  );
  return (
    <div
      ref={element}
      class="list"
      style={{ '--row': `${rowPx}px` }}
      onScroll={({ currentTarget }) => readScroll(currentTarget)}
      {...attributes}
    >
      <div style={{ height: `${Math.min(MAX_HEIGHT_PX, count * rowPx)}px` }}>
        <div class="sheet">{rows}</div>
      </div>
    </div>
  );
}
