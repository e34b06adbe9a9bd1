import type { MergedTable } from './merged-table.js';
import type { Row } from './record-table.js';

const sortTimeOf = (row: Row): number => row.time + row.delayMs;

const byWriter = (a: Row, b: Row): number =>
  a.origin.writerId - b.origin.writerId || a.sequence - b.sequence;

/** The order of two records, in which copies of one record are equal. */
const byTime = (a: Row, b: Row): number => sortTimeOf(a) - sortTimeOf(b) || byWriter(a, b);

const fullestFirst = (a: Row, b: Row): number =>
  byTime(a, b) || Number(a.origin.isText) - Number(b.origin.isText);

/** Keeps a row behind the one that its writer logged before it. */
function placeAfter(row: Row, before: Row | undefined): void {
  row.delayMs = before ? Math.max(0, sortTimeOf(before) - row.time) : 0;
}

/** The first index in `rows`, a part of a timeline, that is not before that row. */
export function indexIn(rows: readonly Row[], row: Row): number {
  let low = 0;
  for (let high = rows.length; low < high;) {
    const middle = (low + high) >>> 1;
    if (byTime(rows[middle] ?? row, row) < 0) low = middle + 1;
    else high = middle;
  }
  return low;
}

/** Whether `rows`, a part of a timeline, holds that row. */
export function holds(rows: readonly Row[], row: Row): boolean {
  return rows[indexIn(rows, row)] === row;
}

/**
 * A table's records merged by time. A writer's records keep the order they were logged in, even if
 * its clock jumped back, and copies of one record lie side by side, the fullest first.
 */
export class Timeline {
  private readonly order: Row[] = [];
  /** By writer id, its latest record. */
  private readonly latest: Row[] = [];

  constructor(private readonly table: MergedTable) {}

  /** All rows that the table now holds, in order. */
  update(): readonly Row[] {
    const { order, latest } = this;
    let previous = order.at(-1);
    let isSorted = true;
    let hasLateRow = false;
    for (const row of this.table.rows.slice(order.length)) {
      const { writerId } = row.origin;
      const before = writerId < 0 ? undefined : latest[writerId];
      if (before && row.sequence < before.sequence) hasLateRow = true;
      else if (writerId >= 0) {
        placeAfter(row, before);
        latest[writerId] = row;
      }
      isSorted &&= !previous || fullestFirst(previous, row) <= 0;
      order.push(row);
      previous = row;
    }
    // The platform's sort merges runs that are in order already, as each file's records are.
    if (!isSorted) order.sort(fullestFirst);
    if (hasLateRow && !this.writersAreInOrder()) this.undoClockJumps();
    return order;
  }

  private writersAreInOrder(): boolean {
    const reached = this.latest.map(() => -Infinity);
    for (const { origin, sequence } of this.order) {
      if (origin.writerId < 0) continue;
      if (sequence < (reached[origin.writerId] ?? -Infinity)) return false;
      reached[origin.writerId] = sequence;
    }
    return true;
  }

  private undoClockJumps(): void {
    let previous: Row | undefined;
    for (const row of this.order.sort(byWriter)) {
      const { writerId } = row.origin;
      placeAfter(
        row,
        writerId >= 0 && writerId === previous?.origin.writerId ? previous : undefined,
      );
      previous = row;
    }
    this.order.sort(fullestFirst);
  }
}
