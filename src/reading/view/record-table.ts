import type { Level } from '../../record/level.js';
import { toRecord } from '../files/to-record.js';
import { levelValueOf, severityOf } from '../levels.js';
import type { ReadRecord } from '../read-record.js';

/** The fields that many records have in common. */
export interface SharedFields {
  /** The page load that logged them, or nothing for records without an id. */
  writer: string;
  session: string;
  logger: string;
  level: Level;
  /** The name of their log, where one source has several. */
  logName: string;
  /** The id of the stored file, or 0. */
  file: number;
  /** They were stored through a text layout, so a copy in another file may say more. */
  isText: boolean;
}

/** Shared fields, kept once. Most filters need to look at nothing else. */
export interface Origin extends SharedFields {
  severity: number;
  /** Its place in the `MergedTable`, which also sets the two below. */
  id: number;
  /** Writers are numbered from 0 as they come. It is -1 for no writer. */
  writerId: number;
  /** The name of its log among all that are shown. It is empty for the main source's only log. */
  source: string;
}

/** A record as an unparsed line, and what it is sorted by. */
export interface Row {
  readonly origin: Origin;
  readonly time: number;
  line: string;
  /** Where it begins in its stored file or its log. No setting changes that. */
  position: number;
  /** The number in its id. A record without an id is numbered as it is merged. */
  sequence: number;
  /** Its place in the `MergedTable`. */
  index: number;
  /** How far the timeline moved it on, since its writer's clock had jumped back. */
  delayMs: number;
}

/** The records that one source has given, in the order they arrived. */
export class RecordTable {
  readonly rows: Row[] = [];
  /** The rows whose line has grown since they were added. */
  readonly amended: Row[] = [];
  /** The length of all lines together. */
  chars = 0;
  private readonly origins = new Map<string, Origin>();

  originOf(fields: SharedFields): Origin {
    const { writer, session, logger, level, logName, file, isText } = fields;
    const key = `${writer}\0${session}\0${logger}\0${level.name}\0${level.value}\0${logName}\0${file}${isText}`;
    const known = this.origins.get(key);
    if (known) return known;
    const severity = severityOf(level.name, level.value);
    const origin = { ...fields, severity, id: -1, writerId: -1, source: '' };
    this.origins.set(key, origin);
    return origin;
  }

  add({ origin, sequence, time, line, position }: Omit<Row, 'index' | 'delayMs'>): void {
    this.rows.push({ origin, time, line, position, sequence, index: -1, delayMs: 0 });
    this.chars += line.length;
  }

  /** Adds a record with the line that is its JSON. */
  addRecord(record: ReadRecord, line: string, position = 0): void {
    const { id, session, logger, level, levelValue } = record;
    const colon = id.lastIndexOf(':');
    const sequence = colon > 0 ? Number(id.slice(colon + 1) || NaN) : NaN;
    const hasId = Number.isSafeInteger(sequence);
    const origin = this.originOf({
      writer: hasId ? id.slice(0, colon) : '',
      session,
      logger,
      level: { name: level, value: levelValueOf(level, levelValue) },
      logName: record.source ?? '',
      file: 0,
      isText: false,
    });
    const time = Date.parse(record.time);
    this.add({ origin, sequence: hasId ? sequence : 0, time, line, position });
  }

  /** Gives a record that is held a longer line, as when its stack is written late. */
  amendRecord(record: ReadRecord, line: string, position: number): void {
    const logName = record.source ?? '';
    const row = this.rows.findLast(
      (each) => each.position === position && each.origin.logName === logName,
    );
    if (!row) return this.addRecord(record, line, position);
    this.chars += line.length - row.line.length;
    row.line = line;
    this.amended.push(row);
  }
}

/** Parses a row. A stored line that is no record is shown as it is. */
export function recordOf({ line, time, origin }: Row): ReadRecord {
  const text = line.trimEnd();
  const { logger, session } = origin;
  return (
    toRecord(text) ?? {
      id: '',
      time: new Date(time).toJSON(),
      level: '?',
      logger,
      message: text,
      session,
    }
  );
}

/** A row's record id, without parsing. It is empty for a record that has none. */
export function idOf({ origin, sequence }: Row): string {
  return origin.writer && `${origin.writer}:${sequence}`;
}

/** Whether two rows are copies of one record. */
export function isSameRecord(a: Row, b: Row): boolean {
  return a.sequence === b.sequence && a.origin.writerId === b.origin.writerId && a.time === b.time;
}
