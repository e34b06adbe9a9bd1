import type { Origin, RecordTable, Row } from './record-table.js';

/**
 * The rows of several tables, numbered as they are taken in, so that filters can keep their results
 * in arrays. The rows are not copied: a row belongs to the last merged table that took it.
 */
export class MergedTable {
  readonly rows: Row[] = [];
  readonly origins: Origin[] = [];
  /** The rows whose line has changed, for those who keep results. */
  readonly amended: Row[] = [];
  private readonly writerIds = new Map<string, number>();
  private readonly takenCounts = new Map<RecordTable, number>();

  /** Takes the rows that a table has gained. `nameOf` gives the name that a log is shown by. */
  takeNewRows(table: RecordTable, nameOf: (logName: string) => string): void {
    for (const row of table.rows.slice(this.takenCounts.get(table))) {
      const { origin } = row;
      if (this.origins[origin.id] !== origin) this.takeOrigin(origin, nameOf(origin.logName));
      row.index = this.rows.length;
      row.delayMs = 0;
      if (!origin.writer) row.sequence = row.index;
      this.rows.push(row);
    }
    this.takenCounts.set(table, table.rows.length);
    this.amended.push(...table.amended.splice(0));
  }

  private takeOrigin(origin: Origin, source: string): void {
    const { writerIds } = this;
    if (origin.writer && !writerIds.has(origin.writer))
      writerIds.set(origin.writer, writerIds.size);
    origin.id = this.origins.length;
    origin.writerId = writerIds.get(origin.writer) ?? -1;
    origin.source = source;
    this.origins.push(origin);
  }
}
