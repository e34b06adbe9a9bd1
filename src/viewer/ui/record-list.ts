import { ERROR_SEVERITY } from '../../reading/levels.js';
import type { Viewer } from '../viewer.js';
import { h, type View } from './dom.js';
import { day, severityClass } from './format.js';
import { rowCells } from './record-row.js';
import { VirtualList } from './virtual-list.js';

const ROW_PX = 24;
const TWO_LINE_ROW_PX = 46;

/** The list of records, and the reader's place in it. Records are known by their index in the table. */
export class RecordList {
  selected: number | undefined;
  /** The list stays at its end as records arrive. */
  isFollowing: boolean;
  /** The filters are set aside, to show what lies around the selected record. */
  showsSurroundings = false;

  private readonly list = new VirtualList(
    (position) => this.row(position),
    () => this.scrolled(),
  );
  readonly element = this.list.element;
  /** The rows as last drawn. */
  private drawnRows: Uint32Array = new Uint32Array();
  private views = new Map<number, View>();
  private reveal: 'centre' | 'nearest' | undefined;
  /** The last record at the time that following stopped. */
  private lastSeen: number | undefined;

  constructor(
    private readonly viewer: Viewer,
    isLive: boolean,
  ) {
    this.isFollowing = isLive;
    Object.assign(this.element, { tabIndex: 0 }).setAttribute('role', 'listbox');
    this.element.setAttribute('aria-label', 'Records');
  }

  get rows(): Uint32Array {
    const { scope, hits } = this.viewer.log;
    return (this.showsSurroundings ? scope : hits).rows;
  }

  /** How many rows have been added since following stopped. */
  get unseen(): number {
    if (this.isFollowing || this.lastSeen === undefined) return 0;
    const position = this.positionOf(this.lastSeen);
    return this.rows.length - position - Number(this.rows[position] === this.lastSeen);
  }

  get pageRows(): number {
    return Math.max(1, Math.floor(this.list.rowsInSight) - 1);
  }

  follow(isFollowing: boolean): void {
    if (this.isFollowing) this.lastSeen = this.viewer.log.scope.rows.at(-1);
    this.isFollowing = isFollowing && !!this.viewer.log.source.isLive;
    this.viewer.redraw();
  }

  select(index: number | undefined, reveal: 'centre' | 'nearest' = 'nearest'): void {
    if (index === undefined) return;
    this.selected = index;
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
    const position =
      from !== undefined || Math.abs(rowCount) === Infinity ? (from ?? 0) + rowCount : inSight;
    this.select(this.rows[Math.max(0, Math.min(this.rows.length - 1, position))]);
  }

  /** The next error after the selection or from the top of the screen, round the end if need be. */
  nextError(direction: 1 | -1): number | undefined {
    const { rows, list } = this;
    const edge = direction > 0 ? Math.floor(list.top) - 1 : Math.ceil(list.top + list.rowsInSight);
    const from = this.selectedPosition() ?? Math.min(edge, rows.length);
    for (let distance = 1; distance <= rows.length; distance++) {
      const index = rows.at((from + distance * direction) % rows.length)!;
      if (this.viewer.log.table.origins[index]!.severity >= ERROR_SEVERITY) return index;
    }
  }

  /** Call before the rows change. */
  readScroll(): void {
    this.list.readScroll();
  }

  /** Draws the present rows, and keeps the reader's place among them. */
  draw(): void {
    const { list, rows } = this;
    const { rowsInSight } = list;
    let top = list.top;
    if (rows !== this.drawnRows && top > 0) {
      const anchor = this.drawnRows[Math.floor(top)];
      top = anchor === undefined ? 0 : this.positionOf(anchor) + (top % 1);
    }
    this.drawnRows = rows;
    this.views.clear();
    list.resize(rows.length, this.viewer.width === 'phone' ? TWO_LINE_ROW_PX : ROW_PX);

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

  private positionOf(index: number): number {
    return this.viewer.log.timeline.positionOf(this.rows, index);
  }

  private selectedPosition(): number | undefined {
    if (this.selected === undefined) return;
    const position = this.positionOf(this.selected);
    return this.rows[position] === this.selected ? position : undefined;
  }

  private scrolled(): void {
    this.markActiveRow();
    const { isAtEnd } = this.list;
    if (this.viewer.log.source.isLive && isAtEnd !== this.isFollowing) this.follow(isAtEnd);
  }

  private row(position: number): View {
    if (this.views.size > 500) this.views.clear();
    if (!this.views.has(position)) this.views.set(position, this.describeRow(position));
    return this.views.get(position)!;
  }

  private describeRow(position: number): View {
    const { log, highlights } = this.viewer;
    const index = this.drawnRows[position]!;
    const record = log.table.record(index);
    const isHit = log.hits.rows[log.timeline.positionOf(log.hits.rows, index)] === index;
    const classes = [
      severityClass(log.table.origins[index]!.severity),
      highlights.classOf(record),
      this.showsSurroundings && isHit && 'hit',
    ];
    const props = {
      key: index,
      id: `record-${index}`,
      role: 'option',
      class: classes.filter(Boolean).join(' '),
      'aria-selected': index === this.selected,
      'aria-posinset': position + 1,
      'aria-setsize': this.drawnRows.length,
      onclick: () => this.viewer.inspect(index, 'nearest'),
    };
    const showsDay = day(log.scope.start) !== day(log.scope.end);
    const showsSession = log.query.session === undefined && log.scope.sessions.length > 1;
    return h('div.row', props, rowCells(record, { showsDay, showsSession }, log.scan?.matcher));
  }
}
