import { checkKeys, checkType, invalid } from '../options/check.js';
import { toLevel } from '../options/to-level.js';
import type { FileInfo, Span } from '../protocol/messages.js';
import type { Entry } from '../record/chunk.js';
import type { LevelInput } from '../record/level.js';
import { type TextSearch, textSearch } from './text-search.js';

/** A date, milliseconds since 1970, or ISO 8601 text. */
export type TimeInput = Date | number | string;

/** Which records are wanted. A record must meet every condition that is set. */
export interface RecordFilter {
  session?: string;
  /** This level and those above it. */
  level?: LevelInput;
  /** This logger and its descendants. */
  logger?: string;
  /** At this time or later. */
  from?: TimeInput;
  /** At this time or earlier. */
  to?: TimeInput;
  /** Found in the message, NDC, MDC, data or error. A string matches in any letter case. */
  text?: string | RegExp;
  /** A file's name. A log's own name, such as `app.log`, takes in its archives too. */
  file?: string;
}

/** What `readRecords` takes. */
export interface Query extends RecordFilter {
  /** Stops after this many records. */
  limit?: number;
}

/** A filter as tests, from the cheapest to the dearest. */
export interface Selection {
  file(file: FileInfo): boolean;
  span(span: Span): boolean;
  entry(entry: Entry): boolean;
  text?: TextSearch;
}

function toTime(option: string, input: TimeInput | undefined, otherwise: number): number {
  if (input === undefined) return otherwise;
  // Engines read other text in their own ways, and V8 finds a date even in "step 1".
  const isIso = typeof input === 'string' && /^\d{4}-\d\d-\d\d/.test(input);
  const time = isIso ? Date.parse(input) : input instanceof Date ? +input : input;
  return typeof time === 'number' && !Number.isNaN(time)
    ? time
    : invalid(option, input, 'a Date, milliseconds since 1970 or ISO 8601 text');
}

/** Checks a query, which may have `moreKeys` besides a filter's, and gives its tests. */
export function select(query: RecordFilter, moreKeys = ''): Selection {
  checkKeys('the query', query, `session level logger from to text file ${moreKeys}`.trim());
  const { session, logger, file, text } = query;
  checkType('session', session, 'string');
  checkType('logger', logger, 'string');
  checkType('file', file, 'string');
  const lowest = toLevel(query.level ?? 'all').value;
  const from = toTime('from', query.from, -Infinity);
  const to = toTime('to', query.to, Infinity);
  const inSession = (id: string): boolean => session === undefined || id === session;
  const descendants = `${logger}.`;
  const inBranch = (name: string): boolean =>
    !logger || logger === 'root' || name === logger || name.startsWith(descendants);

  return {
    file: ({ name, log }) => file === undefined || name === file || log === file,
    span: ([id, first, last]) => inSession(id) && last >= from && first <= to,
    entry: ({ source, time }) =>
      !!source &&
      source.level.value >= lowest &&
      time >= from &&
      time <= to &&
      inSession(source.session) &&
      inBranch(source.logger),
    text: text === undefined || text === '' ? undefined : textSearch(text),
  };
}
