import { checkKeys, checkType } from '../options/check.js';
import type { FileInfo, Span } from '../protocol/messages.js';
import { contentTest, wantsLogger, wantsSession, wantsTime } from '../reading/query/conditions.js';
import {
  conditionsOf,
  FILTER_KEYS,
  type RecordFilter as CommonFilter,
} from '../reading/query/record-filter.js';
import type { Entry } from '../record/chunk.js';
import type { LogRecord } from '../record/record.js';

export type { TimeInput } from '../reading/query/record-filter.js';

/** Which stored records are wanted. A record must meet every condition that is set. */
export interface RecordFilter extends CommonFilter {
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
  /** Looks inside a record's text. Most records are turned down without being parsed. */
  text?: { mayMatch(entry: Entry): boolean; matches(record: LogRecord): boolean };
}

/** Checks a query, which may have `moreKeys` besides a filter's, and gives its tests. */
export function select(query: RecordFilter, moreKeys = ''): Selection {
  checkKeys('the query', query, `${FILTER_KEYS} file ${moreKeys}`.trim());
  const { file } = query;
  checkType('file', file, 'string');
  const conditions = conditionsOf(query);
  const lowest = conditions.level?.value ?? -Infinity;
  const content = contentTest(conditions);

  return {
    file: ({ name, log, retired }) =>
      file === undefined || log === file || (name === file && !retired),
    span: ([id, first, last]) => wantsSession(conditions, id) && wantsTime(conditions, first, last),
    entry: ({ source, time }) =>
      !!source &&
      source.level.value >= lowest &&
      wantsTime(conditions, time) &&
      wantsSession(conditions, source.session) &&
      wantsLogger(conditions, source.logger),
    text: content && {
      mayMatch: ({ source, text }) => !source?.wireFormat || content.mayMatch(text),
      matches: content.matches,
    },
  };
}
