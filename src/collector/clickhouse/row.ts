// A record as a row of the table, and back.
import { parseObject } from '../../reading/json-values.js';
import type { LogRecord } from '../../record/record.js';
import { storable, storableJson } from '../destinations/format.js';
import { withinLimits } from '../line-limits.js';
import { errorGroupOf } from '../search/error-kind.js';
import { mdcPairsOf, versionOf } from '../search/search-test.js';

/** The columns of the first release's table, which every table must have. */
export const FIRST_COLUMNS = 'id time_ms level logger message session ndc mdc data error'.split(
  ' ',
);

/** Where a record came from. The first release's table gets these added. */
export const ORIGIN_COLUMNS = ['app', 'browser'];

/** With those, the columns that are worked out for searches. */
export const LATER_COLUMNS = [...ORIGIN_COLUMNS, 'version', 'error_group', 'mdc_pairs', 'words'];

/** The columns that give the record back. Objects are JSON, and what is missing is empty. */
export type RecordRow = Record<
  'id' | 'level' | 'logger' | 'message' | 'session' | 'ndc' | 'mdc' | 'data' | 'error',
  string
> & { time_ms: number | string; app?: string; browser?: string };

/** Stands between two words, so that no search finds the end of one with the start of the next. */
const SEPARATOR = '\x1f';

/** Text as a search in any letter case compares it. */
export const folded = (text: string): string => text.toLowerCase().replaceAll('ς', 'σ');

/** An item of the `mdc_pairs` column. A `=` within the key is escaped. */
export const mdcPair = (key: string, value: string): string =>
  `${key.replace(/[\\=]/g, '\\$&')}=${value}`;

function addWords(words: string[], value: unknown): void {
  if (value && typeof value === 'object') {
    for (const item of Array.isArray(value) ? value : Object.entries(value)) addWords(words, item);
  } else if (value !== undefined) words.push(String(value));
}

/** All that a text search looks through. */
function wordsOf({ message, ndc, mdc, data, error }: LogRecord): string {
  const words: string[] = [];
  addWords(words, [message, ndc, mdc, data, error]);
  return folded(words.join(SEPARATOR));
}

const toJson = (value: unknown): string => storableJson(JSON.stringify(value) ?? '');

/** A value for each of the first and the later columns. */
export function toRow(record: LogRecord, message = record.message): Record<string, unknown> {
  return {
    id: record.id,
    time_ms: Date.parse(record.time),
    level: record.level,
    logger: record.logger,
    message,
    session: record.session,
    ndc: record.ndc ?? '',
    mdc: toJson(record.mdc),
    data: toJson(record.data),
    error: toJson(record.error),
    app: toJson(record.app),
    browser: typeof record.browser === 'string' ? record.browser : '',
    version: versionOf(record),
    error_group: errorGroupOf(record) ?? '',
    mdc_pairs: mdcPairsOf(record).map(([key, value]) => storable(mdcPair(key, value))),
    words: wordsOf(record),
  };
}

/** The value in a column of JSON. Someone else's insert may have left none there. */
export const fromJson = <Value>(json: string | undefined): Value | undefined =>
  json ? (parseObject(withinLimits(`{"value":${json}}`))?.value as Value | undefined) : undefined;

export function toRecord(row: RecordRow): LogRecord {
  const { id, level, logger, message, session } = row;
  const app = fromJson<LogRecord['app']>(row.app);
  return {
    ...{ id, time: new Date(Number(row.time_ms)).toISOString(), level, logger, message, session },
    app,
    mdc: fromJson(row.mdc),
    ndc: row.ndc || undefined,
    data: fromJson(row.data),
    error: fromJson(row.error),
    // As in the files, where only a record that names its app has one.
    browser: (app && row.browser) || undefined,
  };
}
