import type { LogRecord } from '../../record/record.js';
import { asText, isObject } from '../json-values.js';
import { topicOf } from './events.js';
import { recordOf, type Row } from './record-table.js';
import { FOLD_SUFFIX, foldedCountOf, isLoggedAgain } from './repeats.js';

/** How many records are parsed to be grouped. */
const MAX_GROUPED = 10_000;
const MAX_NOTICES = 1000;
const MAX_COMPARED_CHARS = 500;

/** Records that say the same but for their numbers. `row` is the first one's. */
export interface Problem {
  row: Row;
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

function shapeOf({ level, logger, message, error }: LogRecord): string {
  const text = `${message.replace(FOLD_SUFFIX, '')}\n${errorHeadline(error)}`;
  // Numbers of three digits stay, since they tell a 404 from a 500.
  const blur = (digits: string): string => (/^[45]\d\d$/.test(digits) ? digits : '#');
  return `${level}\n${logger}\n${text.slice(0, MAX_COMPARED_CHARS).replace(/\d+( ?ms)?/g, blur)}`;
}

/** What grouping needs of a row. */
interface Occurrence {
  row: Row;
  shape: string;
  /** 1, or how many repeats a folded record stands for. */
  count: number;
  /** The same in every record of a session that is about one thrown error. */
  failure: string;
  /** The place that logged it. */
  reporter: string;
}

const occurrences = new WeakMap<Row, Occurrence>();

function occurrenceOf(row: Row): Occurrence {
  const known = occurrences.get(row);
  if (known) return known;
  const record = recordOf(row);
  const { session, logger, error } = record;
  const shape = shapeOf(record);
  const stack = session && isObject(error) && asText(error.stack).slice(0, MAX_COMPARED_CHARS);
  const failure = stack ? `${session}\n${errorHeadline(error)}\n${stack}` : shape;
  const reporter = stack && isLoggedAgain(record) ? shape : logger;
  const occurrence = { row, shape, count: foldedCountOf(record) ?? 1, failure, reporter };
  occurrences.set(row, occurrence);
  return occurrence;
}

const totalOf = (all: { count: number }[]): number =>
  all.reduce((sum, { count }) => sum + count, 0);

/** Keeps, of each failure, what its main reporter logged. */
function countedOnce(all: Occurrence[]): Occurrence[] {
  const countsByFailure = new Map<string, Map<string, number>>();
  for (const { failure, reporter, count } of all) {
    const counts = countsByFailure.get(failure) ?? new Map<string, number>();
    countsByFailure.set(failure, counts.set(reporter, (counts.get(reporter) ?? 0) + count));
  }
  const mainReporters = new Map<string, string>();
  for (const [failure, counts] of countsByFailure) {
    const [reporter] = [...counts].reduce((most, each) => (each[1] > most[1] ? each : most));
    mainReporters.set(failure, reporter);
  }
  return all.filter(({ failure, reporter }) => mainReporters.get(failure) === reporter);
}

/** Groups rows, in order of first appearance. */
export function problemsOf(rows: readonly Row[]): Problems {
  const groups = new Map<string, Problem>();
  for (const { row, shape, count } of countedOnce(rows.slice(0, MAX_GROUPED).map(occurrenceOf))) {
    const group = groups.get(shape) ?? { row, count: 0 };
    groups.set(shape, group);
    group.count += count;
  }
  let ungrouped = 0;
  for (const row of rows.slice(MAX_GROUPED)) {
    const mayBeFolded = row.origin.logger.startsWith('capture.') && row.line.includes('"count"');
    ungrouped += mayBeFolded ? occurrenceOf(row).count : 1;
  }
  const grouped = [...groups.values()];
  return { total: totalOf(grouped) + ungrouped, ungrouped, groups: grouped };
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
