// A record as a row of the table, and back.
import { asText, parseObject } from '../../reading/json-values.js';
import type { LogRecord } from '../../record/record.js';
import { storable, storableJson } from '../destinations/format.js';
import type { StoredRecord } from '../entry.js';
import { iso } from '../facts/time.js';
import { withinLimits } from '../line-limits.js';

/** The columns that give the record back. Objects are JSON, and what is missing is empty. */
export type RecordRow = Record<
  'id' | 'level' | 'logger' | 'message' | 'session' | 'ndc' | 'mdc' | 'data' | 'error',
  string
> & { time_ms: number; arrival: number; app?: string; browser?: string; mark?: string };

/** Stands between two words, so that no search finds the end of one with the start of the next. */
const SEPARATOR = '\x1f';

/** Text as a search in any letter case compares it. */
export const folded = (text: string): string => text.toLowerCase().replaceAll('ς', 'σ');

/** An item of the `mdc_pairs` column. A `=` within the key is escaped. */
export const mdcPair = (key: string, value: string): string =>
  `${key.replace(/[\\=]/g, '\\$&')}=${value}`;

/**
 * A record's `partial` is kept among `mdc_pairs`, so that tables need no new column. No pair begins
 * like this, since a backslash in a key is doubled.
 */
export const PARTIAL_MARK = '\\partial=';

function pairsOf({ mdc = {}, partial }: StoredRecord): string[] {
  const pairs = Object.entries(mdc).map(([key, value]) => storable(mdcPair(key, asText(value))));
  return partial ? [...pairs, PARTIAL_MARK + (partial === 'report' ? partial : 'true')] : pairs;
}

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

/** `received` is in whole seconds, as the column holds it. */
export function toRow(
  record: LogRecord,
  received: number,
  kind = '',
  message = record.message,
): Record<string, unknown> {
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
    received: String(received / 1000).padStart(10, '0'),
    app: toJson(record.app),
    browser: typeof record.browser === 'string' ? record.browser : '',
    version: typeof record.app?.version === 'string' ? record.app.version : '',
    error_group: kind,
    mdc_pairs: pairsOf(record),
    words: wordsOf(record),
  };
}

/** The value in a column of JSON. Someone else's insert may have left none there. */
export const fromJson = <Value>(json: string | undefined): Value | undefined =>
  json ? (parseObject(withinLimits(`{"value":${json}}`))?.value as Value | undefined) : undefined;

export function toRecord(row: RecordRow): StoredRecord {
  const { id, level, logger, message, session } = row;
  return {
    ...{ id, time: iso(row.time_ms), level, logger, message, session },
    app: fromJson(row.app),
    mdc: fromJson(row.mdc),
    ndc: row.ndc || undefined,
    data: fromJson(row.data),
    error: fromJson(row.error),
    browser: row.browser || undefined,
    partial: row.mark ? row.mark === PARTIAL_MARK + 'true' || 'report' : undefined,
    received: iso(row.arrival),
  };
}
