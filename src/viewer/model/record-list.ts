import { ERROR_SEVERITY } from '../../reading/levels.js';
import type { LogView } from '../../reading/view/log-view.js';
import type { RowMapping } from '../../reading/view/open-sources.js';
import type { Row } from '../../reading/view/record-table.js';
import { indexIn } from '../../reading/view/timeline.js';
import { Model } from '../components/model.js';

/** Where a row is scrolled to: the middle, or just into sight. */
export type Reveal = 'centre' | 'nearest';

const clamp = (value: number, least: number, most: number): number =>
  Math.max(least, Math.min(most, value));

/**
 * The list of records, and the reader's place in it. The place is kept as a row, so it holds when
 * other rows come and go. Scrolling changes only this model; all else is told to `onChange` too.
 */
export class RecordList extends Model {
  selected: Row | undefined;
  /** The filters are set aside, to show what lies around the selected record. */
  showsSurroundings = false;
  rowsInSight = 0;
  /** The row at the top, and how much of it is out of sight. None at the very start. */
  private anchor: { row: Row; fraction: number } | undefined;
  /** Keeps the selected row in sight, until the reader scrolls. */
  private reveal: Reveal | undefined;
  /** Set while the reader doesn't follow new records. `lastSeen` was the last at that time. */
  private pause: { lastSeen?: Row } | undefined;

  constructor(
    private readonly log: LogView,
    private readonly onChange: () => void,
  ) {
    super();
  }

  get rows(): readonly Row[] {
    return (this.showsSurroundings ? this.log.scope : this.log.hits).rows;
  }

  /** The list stays at its end as records arrive. */
  get isFollowing(): boolean {
    return this.log.isLive && !this.pause;
  }

  /** How many rows have been added since following stopped. */
  get unseen(): number {
    const lastSeen = this.pause?.lastSeen;
    if (!lastSeen) return 0;
    const index = indexIn(this.rows, lastSeen);
    return this.rows.length - index - Number(this.rows[index] === lastSeen);
  }

  get pageRows(): number {
    return Math.max(1, Math.floor(this.rowsInSight) - 1);
  }

  get selectedIndex(): number | undefined {
    if (!this.selected) return undefined;
    const index = indexIn(this.rows, this.selected);
    return this.rows[index] === this.selected ? index : undefined;
  }

  /** The index of the row at the top, with the fraction of it that is out of sight. */
  get top(): number {
    const { anchor, reveal, selectedIndex } = this;
    if (this.isFollowing) return this.maxTop;
    let top = anchor ? indexIn(this.rows, anchor.row) + anchor.fraction : 0;
    if (reveal && selectedIndex !== undefined && this.rowsInSight) {
      const least = selectedIndex + 1 - this.rowsInSight;
      top = reveal === 'centre' ? (least + selectedIndex) / 2 : clamp(top, least, selectedIndex);
    }
    return clamp(top, 0, this.maxTop);
  }

  private get maxTop(): number {
    return Math.max(0, this.rows.length - this.rowsInSight);
  }

  resize(rowsInSight: number): void {
    this.rowsInSight = rowsInSight;
    this.changed();
  }

  /** The reader has scrolled. */
  scrollTo(top: number): void {
    const isAtEnd = top >= this.maxTop - 0.5;
    if (this.log.isLive && isAtEnd !== this.isFollowing) this.follow(isAtEnd);
    this.anchorAt(top);
    this.reveal = undefined;
    this.changed();
  }

  follow(isFollowing: boolean): void {
    this.anchorAt(this.top);
    if (isFollowing) {
      this.pause = undefined;
      this.reveal = undefined;
    } else this.pause ??= { lastSeen: this.log.scope.rows.at(-1) };
    this.onChange();
  }

  select(row: Row | undefined, reveal: Reveal = 'nearest'): void {
    if (!row) return;
    this.follow(false);
    this.selected = row;
    this.reveal = reveal;
  }

  /** Call before the filters change. The selected record comes to the middle, if it is a hit. */
  showHits(): void {
    this.anchorAt(this.top);
    this.showsSurroundings = false;
    this.reveal = 'centre';
  }

  /** Moves the selection by that many rows. With none, it selects a row that is in sight. */
  step(rowCount: number): void {
    const from = this.selectedIndex;
    const inSight = this.isFollowing ? Infinity : Math.ceil(this.top);
    const goesToAnEnd = Math.abs(rowCount) === Infinity;
    const index = from !== undefined || goesToAnEnd ? (from ?? 0) + rowCount : inSight;
    this.select(this.rows[clamp(index, 0, this.rows.length - 1)]);
  }

  /** The next error after the selection or from the top of the screen, round the end if need be. */
  nextError(direction: 1 | -1): Row | undefined {
    const { rows, top } = this;
    const edge = direction > 0 ? Math.floor(top) - 1 : Math.ceil(top + this.rowsInSight);
    const from = this.selectedIndex ?? Math.min(edge, rows.length);
    for (let distance = 1; distance <= rows.length; distance++) {
      const row = rows.at((from + distance * direction) % rows.length);
      if (row && row.origin.severity >= ERROR_SEVERITY) return row;
    }
    return undefined;
  }

  /** Stays at the same records when their source has been read again. */
  remap(mapping: RowMapping): void {
    const { anchor, pause, selected } = this;
    const row = anchor && mapping(anchor.row);
    this.anchor = anchor && row && { ...anchor, row };
    this.selected = selected && mapping(selected);
    if (pause) this.pause = { lastSeen: pause.lastSeen && mapping(pause.lastSeen) };
    // Its time may have changed, and with it its neighbours.
    if (this.reveal) this.reveal = 'centre';
  }

  private anchorAt(top: number): void {
    const row = top > 0 ? this.rows[Math.floor(top)] : undefined;
    // With no hits, as in the middle of typing a search, the place is kept for later.
    if (this.rows.length) this.anchor = row && { row, fraction: top % 1 };
  }
}
