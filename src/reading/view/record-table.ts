import type { LogRecord } from '../../record/record.js';
import { toRecord } from '../files/to-record.js';
import { severityOf } from '../levels.js';

/** Numbers names in the order they come, so that columns hold small integers. */
export class Names {
  readonly list: string[] = [];
  readonly ids = new Map<string, number>();

  idOf(name: string): number {
    let id = this.ids.get(name);
    if (id === undefined) this.ids.set(name, (id = this.list.push(name) - 1));
    return id;
  }
}

/** What many records have in common. Writer, session and logger are ids in the table's names. */
export interface Origin {
  writer: number;
  session: number;
  logger: number;
  severity: number;
  /** The id of the stored file, or 0. */
  file: number;
  /** The record was stored through a text layout, so a copy in another file may say more. */
  isText: boolean;
}

/** Records as unparsed lines and a few columns. A record's index never changes. */
export class RecordTable {
  readonly writers = new Names();
  readonly sessions = new Names();
  readonly loggers = new Names();
  readonly lines: string[] = [];
  readonly times: number[] = [];
  readonly sequences: number[] = [];
  readonly origins: Origin[] = [];
  /** Each record's number in its stored file. */
  readonly entries: number[] = [];
  chars = 0;

  add(origin: Origin, sequence: number, time: number, line: string, entry = 0): void {
    this.origins.push(origin);
    this.sequences.push(sequence);
    this.times.push(time);
    this.lines.push(line);
    this.entries.push(entry);
    this.chars += line.length;
  }

  addRecord({ id, time, level, logger, session }: LogRecord, line: string): void {
    const colon = id.lastIndexOf(':');
    const sequence = colon > 0 ? Number(id.slice(colon + 1) || NaN) : NaN;
    const hasId = Number.isSafeInteger(sequence);
    const origin = {
      writer: hasId ? this.writers.idOf(id.slice(0, colon)) : -1,
      session: this.sessions.idOf(session),
      logger: this.loggers.idOf(logger),
      severity: severityOf(level),
      file: 0,
      isText: false,
    };
    this.add(origin, hasId ? sequence : this.lines.length, Date.parse(time), line);
  }

  /** Parses a record. A stored line that isn't one is shown as it is. */
  record(index: number): LogRecord {
    const line = this.lines[index]!.trimEnd();
    const { session, logger } = this.origins[index]!;
    return (
      toRecord(line) ?? {
        id: '',
        time: new Date(this.times[index]!).toJSON(),
        level: '?',
        logger: this.loggers.list[logger]!,
        message: line,
        session: this.sessions.list[session]!,
      }
    );
  }

  /** Whether two indexes are copies of one record. */
  isSame(a: number, b: number): boolean {
    return (
      this.sequences[a] === this.sequences[b] &&
      this.origins[a]!.writer === this.origins[b]!.writer &&
      this.times[a] === this.times[b]
    );
  }
}
