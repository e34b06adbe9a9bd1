import { patch } from './patch.js';
import type { Child } from './view.js';

/** Browsers cap an element's height, some at 11 million pixels. A longer list scrolls to scale. */
const MAX_HEIGHT_PX = 8_000_000;

/** A scrolling list of equal rows, of which only those in sight are in the page. */
export class VirtualList {
  readonly element = document.createElement('div');
  private readonly track = this.element.appendChild(document.createElement('div'));
  private readonly sheet = this.track.appendChild(document.createElement('div'));
  private count = 0;
  private heightPx = 0;
  private rowPx = 1;
  /** How far the list is scrolled, in pixels of its full length. */
  private offset = 0;
  private knownScrollTop = 0;

  constructor(
    private readonly row: (position: number) => Child,
    private readonly onUserScroll: () => void,
  ) {
    this.element.className = 'list';
    this.sheet.className = 'sheet';
    this.element.onscroll = () => this.readScroll();
  }

  /** The position at the top, with the fraction of that row that is out of sight. */
  get top(): number {
    return this.offset / this.rowPx;
  }

  get rowsInSight(): number {
    return this.heightPx / this.rowPx;
  }

  get isAtEnd(): boolean {
    return this.offset >= this.maxOffset - this.rowPx / 2;
  }

  private get maxOffset(): number {
    return Math.max(0, this.count * this.rowPx - this.heightPx);
  }

  private get scale(): number {
    return Math.max(1, this.maxOffset / Math.max(1, MAX_HEIGHT_PX - this.heightPx));
  }

  /** Takes note of scrolling by the user, whose event may still be on its way. */
  readScroll(): void {
    const { scrollTop, clientHeight } = this.element;
    // A list that is out of the page, or has just been resized, is moved by the browser.
    if (scrollTop === this.knownScrollTop || !clientHeight || clientHeight !== this.heightPx)
      return;
    this.knownScrollTop = scrollTop;
    this.offset = Math.max(0, Math.min(this.maxOffset, scrollTop * this.scale));
    this.draw();
    this.onUserScroll();
  }

  /** Sets the rows' number and height, and measures the room for them. Follow it with `scrollTo`. */
  resize(count: number, rowPx: number): void {
    this.count = count;
    this.rowPx = rowPx;
    this.element.style.setProperty('--row', `${rowPx}px`);
    this.track.style.height = `${Math.min(MAX_HEIGHT_PX, count * rowPx)}px`;
    this.heightPx = this.element.clientHeight;
  }

  /** Puts a position at the top, as far as the list allows. */
  scrollTo(position: number): void {
    this.offset = Math.max(0, Math.min(this.maxOffset, position * this.rowPx));
    this.draw();
    const scrollTop = this.offset / this.scale;
    // Left alone if it can be, since setting it stops a flick on a touch screen.
    if (Math.abs(this.element.scrollTop - scrollTop) >= 1) this.element.scrollTop = scrollTop;
    this.knownScrollTop = this.element.scrollTop;
  }

  private draw(): void {
    const first = Math.floor(this.top);
    const end = Math.min(this.count, Math.ceil(this.top + this.rowsInSight));
    patch(
      this.sheet,
      [...Array(Math.max(0, end - first))].map((_, n) => this.row(first + n)),
    );
    // Moved by layout, rows would add to the page's CLS, which is logged, which moves the rows.
    [...this.sheet.children].forEach((row, n) => {
      (row as HTMLElement).style.transform =
        `translateY(${Math.round((first + n) * this.rowPx - this.offset)}px)`;
    });
  }
}
