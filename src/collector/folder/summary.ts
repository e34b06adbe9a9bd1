import { asText, isObject } from '../../reading/json-values.js';
import type { LogRecord } from '../../record/record.js';
import { errorGroupOf, isAtErrorLevel } from '../search/error-kind.js';
import { versionOf } from '../search/search-test.js';
import { type Block, NEWLINE, parseStored, type Range } from './read-blocks.js';
import { type SavedValueLists, ValueLists } from './value-lists.js';

/** What one file holds of a session. Its records lie within the range, among those of others. */
export interface SessionPart extends Range {
  id: string;
  /** Its place in the summary's `parts`. */
  number: number;
  start: number;
  end: number;
  count: number;
  errors: number;
  /** The latest record that has an `app`, and that has an MDC. They may be large, so they stay in the file. */
  appOffset: number;
  appTime: number;
  mdcOffset: number;
  mdcTime: number;
  browser?: string;
}

/** What many errors have in common. */
export interface ErrorOrigin {
  group: string;
  level: string;
  logger: string;
  version: string;
}

/** A file's errors as columns, which take a fifth of the memory of objects. */
interface ErrorColumns {
  /** Places in `origins` and in `parts`. */
  origin: number[];
  session: number[];
  time: number[];
  offset: number[];
}

/** A `Summary` as JSON. */
export interface SavedSummary {
  size: number;
  parts: SessionPart[];
  lists: SavedValueLists;
  origins: ErrorOrigin[];
  errors: ErrorColumns;
}

/** Before any time that a record can have, and unlike -Infinity it survives JSON. */
export const NEVER = Number.MIN_SAFE_INTEGER;

const MAX_BROWSER_CHARS = 200;

/** The name of an MDC key among a summary's lists. */
export const mdcField = (key: string): string => `mdc.${key}`;

/** What a search needs to know of a file without reading it: its sessions, values and errors. */
export class Summary {
  /** How many of the file's bytes it tells of. */
  size: number;
  readonly parts: SessionPart[];
  readonly partsById: Map<string, SessionPart>;
  readonly lists: ValueLists;
  readonly origins: ErrorOrigin[];
  readonly errors: ErrorColumns;
  private readonly originNumbers = new Map<string, number>();

  constructor(saved?: SavedSummary) {
    this.size = saved?.size ?? 0;
    this.parts = saved?.parts ?? [];
    this.partsById = new Map(this.parts.map((part) => [part.id, part]));
    this.lists = new ValueLists(saved?.lists);
    this.origins = saved?.origins ?? [];
    this.errors = saved?.errors ?? { origin: [], session: [], time: [], offset: [] };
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
    const { size, parts, lists, origins, errors } = this;
    return { size, parts, lists: lists.toJSON(), origins, errors };
  }

  private addRecord(record: LogRecord, line: Range): void {
    const time = Date.parse(record.time);
    if (Number.isNaN(time)) return;
    const part = this.partsById.get(record.session) ?? this.addPart(record.session, time, line);
    part.to = line.to;
    part.start = Math.min(part.start, time);
    part.end = Math.max(part.end, time);
    part.count++;
    if (isAtErrorLevel(record)) part.errors++;
    if (isObject(record.app) && time >= part.appTime) {
      part.appOffset = line.from;
      part.appTime = time;
      if (typeof record.browser === 'string')
        part.browser = record.browser.slice(0, MAX_BROWSER_CHARS);
    }
    if (record.mdc && time >= part.mdcTime) {
      part.mdcOffset = line.from;
      part.mdcTime = time;
    }
    const group = errorGroupOf(record);
    this.listValues(record, group, part.number);
    if (group === undefined) return;
    const { level, logger } = record;
    this.errors.origin.push(this.numberOf({ group, level, logger, version: versionOf(record) }));
    this.errors.session.push(part.number);
    this.errors.time.push(time);
    this.errors.offset.push(line.from);
  }

  private addPart(id: string, time: number, { from, to }: Range): SessionPart {
    const number = this.parts.length;
    const part: SessionPart = {
      id,
      number,
      from,
      to,
      start: time,
      end: time,
      count: 0,
      errors: 0,
      appOffset: from,
      appTime: NEVER,
      mdcOffset: from,
      mdcTime: NEVER,
      browser: undefined,
    };
    this.parts.push(part);
    this.partsById.set(id, part);
    return part;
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
