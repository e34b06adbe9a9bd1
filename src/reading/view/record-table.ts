import type { Level } from '../../record/level.js';
import { toRecord } from '../files/to-record.js';
import { levelValueOf, severityOf } from '../levels.js';
import type { ReadRecord } from '../read-record.js';

/** What many records have in common. */
export interface Traits {
  /** The page load that logged them, or nothing for records without an id. */
  writer: string;
  session: string;
  logger: string;
  level: Level;
  /** The log that they come from, where several are read together. */
  source: string;
  /** The id of the stored file, or 0. */
  file: number;
  /** They were stored through a text layout, so a copy in another file may say more. */
  isText: boolean;
}

/** Traits that are kept once. Most filters need to look at nothing else. */
export interface Origin extends Traits {
  /** Its place in the table's `origins`. */
  id: number;
  /** Writers are numbered from 0 as they come. It is -1 for no writer. */
  writerId: number;
  severity: number;
}

/** A record as an unparsed line, and what it is sorted by. */
export interface Row {
  /** Its place in the table's `rows`. */
  readonly index: number;
  readonly origin: Origin;
  readonly sequence: number;
  readonly time: number;
  readonly line: string;
  /** Its number in its stored file. */
  readonly entry: number;
  /** How far the timeline moved it on, since its writer's clock had jumped back. */
  delayMs: number;
}

/** All records of one reading, in the order they arrived. */
export class RecordTable {
  readonly rows: Row[] = [];
  readonly origins: Origin[] = [];
  /** The length of all lines together. */
  chars = 0;

  private readonly originsByKey = new Map<string, Origin>();
  private readonly writerIds = new Map<string, number>();

  originOf(traits: Traits): Origin {
    const { writer, session, logger, level, source, file, isText } = traits;
    const key = `${writer}\0${session}\0${logger}\0${level.name}\0${level.value}\0${source}\0${file}${isText}`;
    const known = this.originsByKey.get(key);
    if (known) return known;
    if (writer && !this.writerIds.has(writer)) this.writerIds.set(writer, this.writerIds.size);
    const origin = {
      ...traits,
      id: this.origins.length,
      writerId: this.writerIds.get(writer) ?? -1,
      severity: severityOf(level.name, level.value),
    };
    this.origins.push(origin);
    this.originsByKey.set(key, origin);
    return origin;
  }

  add({ origin, sequence, time, line, entry }: Omit<Row, 'index' | 'delayMs'>): void {
    this.rows.push({ index: this.rows.length, origin, sequence, time, line, entry, delayMs: 0 });
    this.chars += line.length;
  }

  /** Adds a record with the line that is its JSON. */
  addRecord(record: ReadRecord, line: string, source = record.source ?? ''): void {
    const { id, session, logger, level, levelValue } = record;
    const colon = id.lastIndexOf(':');
    const sequence = colon > 0 ? Number(id.slice(colon + 1) || NaN) : NaN;
    const hasId = Number.isSafeInteger(sequence);
    const origin = this.originOf({
      writer: hasId ? id.slice(0, colon) : '',
      session,
      logger,
      level: { name: level, value: levelValueOf(level, levelValue) },
      source,
      file: 0,
      isText: false,
    });
    const time = Date.parse(record.time);
    this.add({ origin, sequence: hasId ? sequence : this.rows.length, time, line, entry: 0 });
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
