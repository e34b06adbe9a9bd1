import { recordOf, type Row } from './record-table.js';

/** Of a long message, the start tells enough. */
const MAX_COMPARED_CHARS = 200;

function nearest(rows: readonly Row[], time: number): Row | undefined {
  const distanceOf = (row: Row | undefined): number => (row ? Math.abs(row.time - time) : Infinity);
  return rows.reduce<Row | undefined>(
    (best, row) => (distanceOf(row) < distanceOf(best) ? row : best),
    undefined,
  );
}

/**
 * The row that stands for `old` in another reading of the same logs, where its time may differ: of
 * those that say the same, the nearest in time. If none does, the nearest of all.
 */
export function findAgain(rows: readonly Row[], old: Row): Row | undefined {
  const { writer, logger } = old.origin;
  const said = JSON.stringify(recordOf(old).message).slice(0, MAX_COMPARED_CHARS);
  const isAlike = ({ origin, sequence, line }: Row): boolean =>
    origin.writer === writer &&
    origin.logger === logger &&
    (writer ? sequence === old.sequence : line.includes(said));
  return nearest(rows.filter(isAlike), old.time) ?? nearest(rows, old.time);
}
