import { ERROR_SEVERITY } from '../../reading/levels.js';
import type { LogView } from '../../reading/view/log-view.js';
import type { Row } from '../../reading/view/record-table.js';
import { positionOf } from '../../reading/view/timeline.js';
import type { View } from '../dom/view.js';
import { VirtualList } from '../dom/virtual-list.js';

const MAX_KEPT_VIEWS = 500;

/** Where a row is scrolled to: the middle, or just into sight. */
export type Reveal = 'centre' | 'nearest';

/** What a list needs of the viewer that it is in. */
export interface ListHost {
  log: LogView;
  redraw(): void;
  describeRow(row: Row, position: number): View;
}

/** The list of records, and the reader's place in it. */
export class RecordList {
  selected: Row | undefined;
  /** The filters are set aside, to show what lies around the selected record. */
  showsSurroundings = false;

  private readonly list = new VirtualList(
    (position) => this.viewAt(position),
    () => this.scrolled(),
  );
  readonly element = this.list.element;
  private drawnRows: readonly Row[] = [];
  private readonly views = new Map<Row, View>();
  private reveal: Reveal | undefined;
  /** Set while the reader doesn't follow new records. `lastSeen` was the last at that time. */
  private pause: { lastSeen?: Row } | undefined;

  constructor(private readonly host: ListHost) {
    this.element.tabIndex = 0;
    this.element.setAttribute('role', 'listbox');
    this.element.setAttribute('aria-label', 'Records');
  }

  get rows(): readonly Row[] {
    const { scope, hits } = this.host.log;
    return (this.showsSurroundings ? scope : hits).rows;
  }

  /** The list stays at its end as records arrive. */
  get isFollowing(): boolean {
    return this.host.log.isLive && !this.pause;
  }

  /** How many rows have been added since following stopped. */
  get unseen(): number {
    const lastSeen = this.pause?.lastSeen;
    if (!lastSeen) return 0;
    const position = positionOf(this.rows, lastSeen);
    return this.rows.length - position - Number(this.rows[position] === lastSeen);
  }

  /** The selected row, or else the one in the middle of a list that has been scrolled. */
  get rowInView(): Row | undefined {
    const { top, rowsInSight } = this.list;
    return this.selected ?? (top > 0 ? this.rows[Math.floor(top + rowsInSight / 2)] : undefined);
  }

  get pageRows(): number {
    return Math.max(1, Math.floor(this.list.rowsInSight) - 1);
  }

  follow(isFollowing: boolean): void {
    if (isFollowing) this.pause = undefined;
    else this.pause ??= { lastSeen: this.host.log.scope.rows.at(-1) };
    this.host.redraw();
  }

  select(row: Row | undefined, reveal: Reveal = 'nearest'): void {
    if (!row) return;
    this.selected = row;
    this.reveal = reveal;
    this.follow(false);
  }

  /** Has the next drawing bring the selected record to the middle, if it is among the rows. */
  centreSelection(): void {
    this.reveal = 'centre';
  }

  /** Moves the selection by that many rows. With none, it selects a row that is in sight. */
  step(rowCount: number): void {
    const from = this.selectedPosition();
    const inSight = this.isFollowing ? Infinity : Math.ceil(this.list.top);
    const goesToAnEnd = Math.abs(rowCount) === Infinity;
    const position = from !== undefined || goesToAnEnd ? (from ?? 0) + rowCount : inSight;
    this.select(this.rows[Math.max(0, Math.min(this.rows.length - 1, position))]);
  }

  /** The next error after the selection or from the top of the screen, round the end if need be. */
  nextError(direction: 1 | -1): Row | undefined {
    const { rows, list } = this;
    const edge = direction > 0 ? Math.floor(list.top) - 1 : Math.ceil(list.top + list.rowsInSight);
    const from = this.selectedPosition() ?? Math.min(edge, rows.length);
    for (let distance = 1; distance <= rows.length; distance++) {
      const row = rows.at((from + distance * direction) % rows.length);
      if (row && row.origin.severity >= ERROR_SEVERITY) return row;
    }
    return undefined;
  }

  /** Call before the rows change. */
  readScroll(): void {
    this.list.readScroll();
  }

  /** Draws the present rows, and keeps the reader's place among them. */
  draw(rowPx: number): void {
    const { list, rows } = this;
    const { rowsInSight } = list;
    let top = list.top;
    if (rows !== this.drawnRows && top > 0) {
      const anchor = this.drawnRows[Math.floor(top)];
      top = anchor ? positionOf(rows, anchor) + (top % 1) : 0;
    }
    this.drawnRows = rows;
    this.views.clear();
    list.resize(rows.length, rowPx);

    const position = this.selectedPosition();
    const wasInSight = position !== undefined && position + 1 > top && position < top + rowsInSight;
    const reveal = this.reveal ?? (wasInSight && list.rowsInSight < rowsInSight && 'nearest');
    if (this.isFollowing) top = Infinity;
    else if (reveal && position !== undefined) {
      const lowest = position + 1 - list.rowsInSight;
      top =
        reveal === 'centre' ? (position + lowest) / 2 : Math.min(position, Math.max(top, lowest));
    }
    if (list.rowsInSight) this.reveal = undefined;
    list.scrollTo(top);
    this.markActiveRow();
  }

  private markActiveRow(): void {
    const row = this.element.querySelector('[aria-selected=true]');
    if (row) this.element.setAttribute('aria-activedescendant', row.id);
    else this.element.removeAttribute('aria-activedescendant');
  }

  private selectedPosition(): number | undefined {
    if (!this.selected) return undefined;
    const position = positionOf(this.rows, this.selected);
    return this.rows[position] === this.selected ? position : undefined;
  }

  private scrolled(): void {
    this.markActiveRow();
    const { isAtEnd } = this.list;
    if (this.host.log.isLive && isAtEnd !== this.isFollowing) this.follow(isAtEnd);
  }

  private viewAt(position: number): View | undefined {
    const row = this.drawnRows[position];
    if (!row) return undefined;
    if (this.views.size > MAX_KEPT_VIEWS) this.views.clear();
    const view = this.views.get(row) ?? this.host.describeRow(row, position);
    this.views.set(row, view);
    return view;
  }
}
