import type { RecordTable } from './record-table.js';

/**
 * A table's records merged by time. A writer's records keep the order they were logged in, even if
 * its clock jumped back, and copies of one record lie side by side, the fullest first.
 */
export class Timeline {
  private order: number[] = [];
  /** A record's time, or the latest time of what its writer logged before. */
  private readonly sortTimes: number[] = [];
  /** By writer, the index of its latest record. */
  private readonly latest: number[] = [];

  constructor(private readonly table: RecordTable) {}

  /** The order of two records, where copies of one record are equal. */
  private readonly compareRecords = (a: number, b: number): number => {
    const { origins, sequences } = this.table;
    return (
      this.sortTimes[a]! - this.sortTimes[b]! ||
      origins[a]!.writer - origins[b]!.writer ||
      sequences[a]! - sequences[b]!
    );
  };

  private readonly compare = (a: number, b: number): number =>
    this.compareRecords(a, b) ||
    Number(this.table.origins[a]!.isText) - Number(this.table.origins[b]!.isText);

  /** The indexes of all records that the table now holds, in order. */
  update(): readonly number[] {
    const { order, sortTimes, latest } = this;
    const { times, origins, sequences } = this.table;
    let isSorted = true;
    let isLate = false;
    for (let index = order.length; index < times.length; index++) {
      const { writer } = origins[index]!;
      sortTimes.push(times[index]!);
      if (writer >= 0) {
        const last = latest[writer] ?? index;
        if (sequences[index]! < sequences[last]!) isLate = true;
        else {
          sortTimes[index] = Math.max(times[index]!, sortTimes[last]!);
          latest[writer] = index;
        }
      }
      isSorted &&= !index || this.compare(order[index - 1]!, index) <= 0;
      order.push(index);
    }
    // The platform's sort merges runs that are in order already, as each file's records are.
    if (!isSorted) order.sort(this.compare);
    if (isLate && !this.writersAreInOrder()) this.undoClockJumps();
    return order;
  }

  /** The first position in `rows`, a part of the order, that is not before that record. */
  positionOf(rows: Uint32Array, index: number): number {
    let low = 0;
    for (let high = rows.length; low < high;) {
      const middle = (low + high) >>> 1;
      if (this.compareRecords(rows[middle]!, index) < 0) low = middle + 1;
      else high = middle;
    }
    return low;
  }

  private writersAreInOrder(): boolean {
    const { origins, sequences, writers } = this.table;
    const reached = new Float64Array(writers.list.length).fill(-Infinity);
    return this.order.every((index) => {
      const { writer } = origins[index]!;
      return writer < 0 || reached[writer]! <= (reached[writer] = sequences[index]!);
    });
  }

  private undoClockJumps(): void {
    const { origins, sequences, times } = this.table;
    const writerOf = (index: number): number => origins[index]!.writer;
    this.order.sort((a, b) => writerOf(a) - writerOf(b) || sequences[a]! - sequences[b]!);
    this.order.forEach((index, position) => {
      const before = this.order[position - 1] ?? index;
      const follows = position && writerOf(index) >= 0 && writerOf(index) === writerOf(before);
      this.sortTimes[index] = Math.max(
        times[index]!,
        follows ? this.sortTimes[before]! : -Infinity,
      );
    });
    this.order.sort(this.compare);
  }
}
