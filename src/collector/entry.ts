import { isUtf8 } from 'node:buffer';
import type { LogRecord } from '../record/record.js';

/** A valid record. The parsed object isn't kept: thousands wait for a sync, and would burden the heap. */
export interface Entry {
  readonly id: string;
  readonly session: string;
  /** Milliseconds since 1970. */
  readonly time: number;
  /** Its JSON, with no line ending. */
  readonly line: string;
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

function parseLine(line: string): Entry | string {
  let value: Record<string, unknown>;
  try {
    value = JSON.parse(line) as Record<string, unknown>;
  } catch {
    return NOT_JSON;
  }
  const time =
    typeof value.time === 'string' && ISO_TIME.test(value.time) ? Date.parse(value.time) : NaN;
  const fault = findFault(value, time);
  if (fault) return fault;
  const { id, logger = '', session = '' } = value as unknown as LogRecord;
  // A carriage return is white space to JSON, but a line ending to many readers.
  if (value.logger === undefined || value.session === undefined || line.includes('\r')) {
    line = JSON.stringify({ ...value, logger, session });
  }
  return { id, session, time, line };
}

/** Reads NDJSON. Blank lines are nothing, and a bad line never spoils its neighbours. */
export function parseLines(bytes: Buffer): ParsedLines {
  const parsed: ParsedLines = { entries: [], invalid: 0 };
  const text = bytes.toString();
  const isDamaged = !isUtf8(bytes);
  let failures = 0;
  for (let start = 0, end, number = 1; start < text.length; start = end + 1, number++) {
    end = text.indexOf('\n', start);
    if (end < 0) end = text.length;
    const line = text.slice(start, end).trim();
    if (!line) continue;
    let result: Entry | string = NOT_JSON;
    if (isDamaged && line.includes('\ufffd')) result = 'it is not UTF-8';
    else if (line[0] === '{' && line.endsWith('}')) {
      result = parseLine(line);
      if (result === NOT_JSON && ++failures > MAX_PARSE_FAILURES && !parsed.entries.length) break;
    }
    if (typeof result !== 'string') parsed.entries.push(result);
    else if (parsed.invalid++ === 0) parsed.problem = `line ${number}: ${result}`;
  }
  return parsed;
}

/** A copy that doesn't keep alive the whole body that the text was cut from. */
export const detached = (text: string): string => structuredClone(text);
