import type { RecordTable, Row } from './record-table.js';

/**
 * The row that stands for `old` after its source was read again, when its time and even its text
 * may differ. A record is known by its id, or else by where it begins in its log. One that has
 * become part of another, as under a new pattern, is found in that one.
 */
export function findAgain(old: Row, before: RecordTable, after: RecordTable): Row | undefined {
  const { writer, logName, file } = old.origin;
  const isOfLog = ({ origin }: Row): boolean => origin.logName === logName && origin.file === file;
  const ofLog = after.rows.filter(isOfLog);
  if (writer) {
    return ofLog.find((row) => row.origin.writer === writer && row.sequence === old.sequence);
  }
  // Several records may begin on one line.
  const isAtPosition = ({ position }: Row): boolean => position === old.position;
  const ordinal = before.rows.filter((row) => isAtPosition(row) && isOfLog(row)).indexOf(old);
  const found = ofLog.filter(isAtPosition)[ordinal];
  if (found) return found;
  let enclosing: Row | undefined;
  for (const row of ofLog) {
    if (row.position <= old.position && row.position >= (enclosing?.position ?? -Infinity)) {
      enclosing = row;
    }
  }
  return enclosing;
}
