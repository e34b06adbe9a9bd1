import { asText } from '../../reading/json-values.js';
import type { LogRecord } from '../../record/record.js';
import { errorGroupOf } from '../search/error-kind.js';
import { versionOf } from '../search/search-test.js';
import { NumberTable, type SavedNumbers } from './number-table.js';
import { type Block, NEWLINE, parseStored, type Range } from './read-blocks.js';
import { NEVER, type SavedParts, SessionParts } from './session-parts.js';
import { type SavedValueLists, ValueLists } from './value-lists.js';

/** What many errors have in common. */
export interface ErrorOrigin {
  group: string;
  level: string;
  logger: string;
  version: string;
}

/** The first two are places in `origins` and in `parts`. */
const ERROR_COLUMNS = ['origin', 'session', 'time', 'offset'] as const;
type ErrorColumn = (typeof ERROR_COLUMNS)[number];

/** A `Summary` as JSON. */
export interface SavedSummary {
  size: number;
  start: number;
  end: number;
  parts: SavedParts;
  lists: SavedValueLists;
  origins: ErrorOrigin[];
  errors: SavedNumbers<ErrorColumn>;
}

/** The name of an MDC key among a summary's lists. */
export const mdcField = (key: string): string => `mdc.${key}`;

/** What a search needs to know of a file without reading it: its sessions, values and errors. */
export class Summary {
  /** How many of the file's bytes it tells of. */
  size: number;
  /** The times of the earliest record and the latest. */
  start: number;
  end: number;
  readonly parts: SessionParts;
  readonly lists: ValueLists;
  readonly origins: ErrorOrigin[];
  readonly errors: NumberTable<ErrorColumn>;
  private readonly originNumbers = new Map<string, number>();

  constructor(saved?: SavedSummary) {
    this.size = saved?.size ?? 0;
    this.start = saved?.start ?? Number.MAX_SAFE_INTEGER;
    this.end = saved?.end ?? NEVER;
    this.parts = new SessionParts(saved?.parts);
    this.lists = new ValueLists(saved?.lists);
    this.origins = saved?.origins ?? [];
    this.errors = new NumberTable(ERROR_COLUMNS, saved?.errors);
  }

  /** Takes in the file's next lines. */
  add({ bytes, offset }: Block): void {
    for (let start = 0; start < bytes.length;) {
      const end = bytes.indexOf(NEWLINE, start) + 1 || bytes.length;
      const record = parseStored(bytes.toString('utf8', start, end));
      if (record) this.addRecord(record, { from: offset + start, to: offset + end });
      start = end;
    }
    this.size = offset + bytes.length;
  }

  toJSON(): SavedSummary {
    const { size, start, end, parts, lists, origins, errors } = this;
    return {
      size,
      start,
      end,
      parts: parts.toJSON(),
      lists: lists.toJSON(),
      origins,
      errors: errors.toJSON(),
    };
  }

  private addRecord(record: LogRecord, line: Range): void {
    const time = Date.parse(record.time);
    if (Number.isNaN(time)) return;
    this.start = Math.min(this.start, time);
    this.end = Math.max(this.end, time);
    const session = this.parts.add(record, time, line);
    const group = errorGroupOf(record);
    this.listValues(record, group, session);
    if (group === undefined) return;
    const { level, logger } = record;
    const origin = this.numberOf({ group, level, logger, version: versionOf(record) });
    this.errors.add({ origin, session, time, offset: line.from });
  }

  private listValues(record: LogRecord, group: string | undefined, session: number): void {
    const { lists } = this;
    const { level, logger, mdc } = record;
    lists.add('level', level, session);
    lists.add('logger', logger, session);
    lists.add('version', versionOf(record), session);
    if (group !== undefined) lists.add('error', group, session);
    for (const key in mdc) lists.add(mdcField(key), asText(mdc[key]), session);
  }

  private numberOf(origin: ErrorOrigin): number {
    const key = JSON.stringify(origin);
    const number = this.originNumbers.get(key) ?? this.origins.push(origin) - 1;
    this.originNumbers.set(key, number);
    return number;
  }
}
