import type { LogRecord } from '../../record/record.js';
import { asText, isObject } from '../json-values.js';
import { topicOf } from './events.js';
import { recordOf, type Row } from './record-table.js';

/** How many records are parsed to be grouped. */
const MAX_GROUPED = 10_000;
const MAX_NOTICES = 1000;
const MAX_COMPARED_CHARS = 500;
/** What a capture adds to the message of a record that stands for repeats. */
const FOLD_SUFFIX = / \([\d,]+ times in all\)$/;

/** Records that say the same but for their numbers. `row` and `record` are the first one's. */
export interface Problem {
  row: Row;
  record: LogRecord;
  count: number;
}

/** Errors or warnings, counted as often as they happened. */
export interface Problems {
  total: number;
  /** How many of the total came too late to be put in a group. */
  ungrouped: number;
  groups: Problem[];
}

/** A thrown value in one line. */
export function errorHeadline(error: unknown): string {
  if (!isObject(error) || (error.name ?? error.message) === undefined) return asText(error);
  return [error.name, error.message].map(asText).filter(Boolean).join(': ');
}

/** How many times it happened. A capture folds repeats into one record, and an app's `count` is its own. */
export function occurrencesOf({ logger, data }: LogRecord): number {
  const count = logger.startsWith('capture.') && isObject(data) ? data.count : undefined;
  return typeof count === 'number' && count >= 1 ? count : 1;
}

const occurrences = new WeakMap<Row, number>();

/** `occurrencesOf` for a row. Only one that may stand for repeats is parsed, and only once. */
export function occurrencesIn(row: Row): number {
  if (!row.origin.logger.startsWith('capture.') || !row.line.includes('"count"')) return 1;
  const count = occurrences.get(row) ?? occurrencesOf(recordOf(row));
  occurrences.set(row, count);
  return count;
}

function shapeOf({ level, logger, message, error }: LogRecord): string {
  const text = `${message.replace(FOLD_SUFFIX, '')}\n${errorHeadline(error)}`;
  // Numbers of three digits stay, since they tell a 404 from a 500.
  const blur = (digits: string): string => (/^[45]\d\d$/.test(digits) ? digits : '#');
  return `${level}\n${logger}\n${text.slice(0, MAX_COMPARED_CHARS).replace(/\d+( ?ms)?/g, blur)}`;
}

/** Groups rows, in order of first appearance. */
export function problemsOf(rows: readonly Row[]): Problems {
  const groups = new Map<string, Problem>();
  const ungrouped = rows.slice(MAX_GROUPED).reduce((sum, row) => sum + occurrencesIn(row), 0);
  let total = ungrouped;
  for (const row of rows.slice(0, MAX_GROUPED)) {
    const record = recordOf(row);
    const shape = shapeOf(record);
    const group = groups.get(shape) ?? { row, record, count: 0 };
    groups.set(shape, group);
    group.count += occurrencesOf(record);
    total += occurrencesOf(record);
  }
  return { total, ungrouped, groups: [...groups.values()] };
}

/** How many records were dropped, by reason, as the notices among `rows` tell. */
export function dropsOf(rows: readonly Row[]): Map<string, number> {
  const notices = rows.filter(({ origin }) => topicOf(origin.logger) === 'notice');
  const drops = new Map<string, number>();
  for (const { data } of notices.slice(-MAX_NOTICES).map(recordOf)) {
    if (!isObject(data) || typeof data.dropped !== 'number') continue;
    const reason = asText(data.reason);
    drops.set(reason, (drops.get(reason) ?? 0) + data.dropped);
  }
  return drops;
}
