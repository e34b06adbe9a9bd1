import { oneLine } from '../collector/one-line.js';

const MAX_CELL_CHARS = 60;
const MAX_LAST_CELL_CHARS = 200;

/** A column's heading, and how to get its cell from a row. */
export type Columns<Row> = Record<string, (row: Row) => string | number | undefined>;

/** Rows under their headings, in columns that line up. */
export function table<Row>(rows: readonly Row[], columns: Columns<Row>): string {
  const getters = Object.values(columns);
  const cellsOf = (row: Row): string[] =>
    getters.map((get, column) => {
      const maxChars = column === getters.length - 1 ? MAX_LAST_CELL_CHARS : MAX_CELL_CHARS;
      return oneLine(`${get(row) ?? ''}`, maxChars) || '-';
    });
  const lines = [Object.keys(columns), ...rows.map(cellsOf)];
  const widths = getters.map((_, column) =>
    lines.reduce((width, cells) => Math.max(width, cells[column]?.length ?? 0), 0),
  );
  const align = (cells: string[]): string =>
    cells
      .map((cell, column) => cell.padEnd(widths[column] ?? 0))
      .join('  ')
      .trimEnd();
  return lines.map(align).join('\n');
}
