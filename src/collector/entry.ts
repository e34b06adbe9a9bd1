import { isUtf8 } from 'node:buffer';
import type { LogRecord } from '../record/record.js';
import { hasMoreValues, MAX_LINE_BYTES, MAX_VALUES, withinLimits } from './line-limits.js';

/** A record as the collector keeps it. */
export type StoredRecord = LogRecord & {
  /** When it arrived, in ISO 8601. Records that release 0.2 or 0.1 stored have none. */
  received?: string;
  /** Its session ships only a part of its log, or it came only in a `report`. */
  partial?: boolean | 'report';
};

/** What the collector notes in each record of one request. */
type Arrival = Pick<StoredRecord, 'browser' | 'partial' | 'received'>;

/** A valid record. The parsed object isn't kept: thousands wait for a sync, and would burden the heap. */
export class Entry {
  readonly id: string;
  readonly session: string;
  /** `app.name`, or nothing. */
  readonly app: string;
  readonly level: string;

  /** `ending` takes the place of the last brace of `text`. Joining the two costs a tenth of intake. */
  constructor(
    { id, session = '', app, level }: LogRecord,
    /** Milliseconds since 1970. */
    readonly time: number,
    private readonly text: string,
    private readonly ending?: Buffer,
  ) {
    this.id = id;
    this.session = session;
    this.app = typeof app?.name === 'string' ? app.name : '';
    this.level = level;
  }

  /** Its JSON, with no line ending. */
  get line(): string {
    return this.ending ? this.text.slice(0, -1) + this.ending.toString() : this.text;
  }

  /** Of its line. */
  get byteLength(): number {
    return Buffer.byteLength(this.text) + (this.ending ? this.ending.length - 1 : 0);
  }

  /** Writes its line at that place, and gives the place after it. */
  writeTo(bytes: Buffer, offset: number): number {
    const end = offset + bytes.write(this.text, offset);
    if (!this.ending) return end;
    bytes.set(this.ending, end - 1);
    return end - 1 + this.ending.length;
  }
}

/** The records of a body, and how many of its lines were none. */
export interface ParsedLines {
  entries: Entry[];
  invalid: number;
  /** What was wrong with the first bad line. */
  problem?: string;
}

const MAX_ID_CHARS = 200;
/** Pages stop at 16. Far deeper values overflow the stack of whatever reads them later. */
const MAX_DEPTH = 64;
/** A body of nothing but junk costs an exception a line, so it is given up early. */
const MAX_PARSE_FAILURES = 10_000;
const ISO_TIME = /^\d{4}-\d\d-\d\dT\d\d:\d\d:\d\d(\.\d{1,9})?(Z|[+-]\d\d:\d\d)$/;

const isObject = (value: unknown): value is Record<string, unknown> =>
  typeof value === 'object' && value !== null;

function isDeeperThan(value: Record<string, unknown>, depth: number): boolean {
  if (depth === 0) return true;
  if (Array.isArray(value))
    return value.some((item) => isObject(item) && isDeeperThan(item, depth - 1));
  for (const key in value) {
    const member = value[key];
    if (isObject(member) && isDeeperThan(member, depth - 1)) return true;
  }
  return false;
}

const isName = (value: unknown): boolean =>
  typeof value === 'string' && value.length <= MAX_ID_CHARS;

function findFault(value: Record<string, unknown>, time: number): string | undefined {
  const { id, level, logger = '', message, session = '', mdc = {}, ndc = '' } = value;
  if (!id || !isName(id)) return `id must be text of 1 to ${MAX_ID_CHARS} characters`;
  if (Number.isNaN(time)) return 'time must be like 2026-01-05T09:30:00.125Z';
  if (!level || !isName(level)) return 'level must be a name';
  if (typeof logger !== 'string') return 'logger must be text';
  if (typeof message !== 'string') return 'message must be text';
  if (!isName(session)) return `session must be text of up to ${MAX_ID_CHARS} characters`;
  if (!isObject(mdc)) return 'mdc must be an object';
  if (typeof ndc !== 'string') return 'ndc must be text';
  if (isDeeperThan(value, MAX_DEPTH)) return `it is nested more than ${MAX_DEPTH} deep`;
  return undefined;
}

const NOT_JSON = 'it is not a JSON object';

/** Gives a line's record, or says what is wrong with it. */
type ReadLine = (line: string) => Entry | string;

function parseLine(text: string, arrival?: Arrival, ending?: Buffer): Entry | string {
  let value: Record<string, unknown>;
  try {
    value = JSON.parse(text) as Record<string, unknown>;
  } catch {
    return NOT_JSON;
  }
  const time =
    typeof value.time === 'string' && ISO_TIME.test(value.time) ? Date.parse(value.time) : NaN;
  const fault = findFault(value, time);
  if (fault) return fault;
  const record = value as unknown as LogRecord;
  const { logger = '', session = '' } = record;
  // A carriage return is white space to JSON, but a line ending to many readers.
  const isFit = value.logger !== undefined && value.session !== undefined && !text.includes('\r');
  const hasOwnNotes =
    arrival &&
    (value.received !== undefined ||
      value.browser !== undefined ||
      (arrival.partial && value.partial !== undefined));
  if (isFit && !hasOwnNotes) return new Entry(record, time, text, ending);
  const browser = value.browser ?? arrival?.browser;
  return new Entry(
    record,
    time,
    JSON.stringify({ ...value, logger, session, ...arrival, browser }),
  );
}

function findExcess(line: string): string | undefined {
  // No character of a string takes more than three bytes.
  const isTooLong = line.length * 3 > MAX_LINE_BYTES && Buffer.byteLength(line) > MAX_LINE_BYTES;
  if (isTooLong) return `it is over the limit of ${MAX_LINE_BYTES} bytes for a record`;
  if (hasMoreValues(line, MAX_VALUES)) return `it holds more than ${MAX_VALUES} values`;
  return undefined;
}

function readNdjson(bytes: Buffer, readLine: ReadLine): ParsedLines {
  const parsed: ParsedLines = { entries: [], invalid: 0 };
  const text = bytes.toString();
  const isDamaged = !isUtf8(bytes);
  const read: ReadLine = (line) => {
    if (isDamaged && line.includes('\ufffd')) return 'it is not UTF-8';
    return line.startsWith('{') && line.endsWith('}') ? readLine(line) : NOT_JSON;
  };
  let failures = 0;
  for (let start = 0, number = 1; start < text.length; number++) {
    const end = text.indexOf('\n', start) + 1 || text.length;
    const line = text.slice(start, end).trim();
    start = end;
    if (!line) continue;
    const result = read(line);
    if (typeof result !== 'string') {
      parsed.entries.push(result);
      continue;
    }
    parsed.invalid++;
    parsed.problem ??= `line ${number}: ${result}`;
    if (result === NOT_JSON && line.startsWith('{')) failures++;
    if (failures > MAX_PARSE_FAILURES && !parsed.entries.length) break;
  }
  return parsed;
}

/**
 * Reads NDJSON from a sender. Blank lines are nothing, and a bad line never spoils its neighbours.
 * Each record gets the time of its arrival, and the sender's `browser` unless it names one.
 */
export function parseLines(bytes: Buffer, browser?: string, source?: 'report'): ParsedLines {
  const arrival = {
    browser,
    ...(source && { partial: source }),
    received: new Date().toISOString(),
  };
  const ending = Buffer.from(`,${JSON.stringify(arrival).slice(1)}`);
  return readNdjson(bytes, (line) => findExcess(line) ?? parseLine(line, arrival, ending));
}

/** Reads lines of the collector's own files, where a record past the limits is cut, not refused. */
export const parseStoredLines = (bytes: Buffer): ParsedLines =>
  readNdjson(bytes, (line) => parseLine(withinLimits(line)));

/** A copy that doesn't keep alive the whole body that the text was cut from. */
export const detached = (text: string): string => structuredClone(text);
