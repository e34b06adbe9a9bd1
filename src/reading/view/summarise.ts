import { NOTICE_LOGGER } from '../../record/notice.js';
import type { LogRecord } from '../../record/record.js';
import { asText, isObject } from '../files/to-record.js';
import { ERROR_SEVERITY, WARN_SEVERITY } from '../levels.js';
import type { RecordTable } from './record-table.js';

/** How many errors, and how many warnings, are parsed to be grouped. */
const MAX_GROUPED = 10_000;
const MAX_NOTICES = 1000;
const MAX_VITAL_RECORDS = 200;
const VITAL_NAMES = ['LCP', 'INP', 'CLS', 'FCP', 'TTFB'];

/** Records that say the same but for their numbers. `index` and `record` are the first one's. */
export interface Problem {
  index: number;
  record: LogRecord;
  count: number;
}

/** Errors or warnings. `grouped` of the `total` are in `groups`. */
export interface Problems {
  total: number;
  grouped: number;
  groups: Problem[];
}

/** A web vital's latest value. */
export interface Vital {
  index: number;
  name: string;
  value: number;
  rating: string;
}

/** A thrown value in one line. */
export function errorHeadline(error: unknown): string {
  if (!isObject(error) || (error.name ?? error.message) === undefined) return asText(error);
  return [error.name, error.message].map(asText).filter(Boolean).join(': ');
}

/** The errors among `rows`, or the warnings, in order of first appearance. */
export function problemsOf(table: RecordTable, rows: Uint32Array, errors: boolean): Problems {
  const groups = new Map<string, Problem>();
  let total = 0;
  for (const index of rows) {
    const { severity } = table.origins[index]!;
    if (errors ? severity < ERROR_SEVERITY : severity !== WARN_SEVERITY) continue;
    if (++total > MAX_GROUPED) continue;
    const record = table.record(index);
    const text = `${record.message}\n${errorHeadline(record.error)}`.slice(0, 500);
    // Numbers of three digits stay, since they tell a 404 from a 500.
    const shape = text.replace(/\d+( ?ms)?/g, (digits) =>
      /^[45]\d\d$/.test(digits) ? digits : '#',
    );
    const key = `${severity}${record.logger}\n${shape}`;
    const group = groups.get(key) ?? { index, record, count: 0 };
    group.count++;
    groups.set(key, group);
  }
  return { total, grouped: Math.min(total, MAX_GROUPED), groups: [...groups.values()] };
}

/** The data of a logger's latest records, newest first. */
function latestData(table: RecordTable, rows: Uint32Array, loggerName: string, limit: number) {
  const logger = table.loggers.ids.get(loggerName);
  const found: [index: number, data: Record<string, unknown>][] = [];
  for (let at = rows.length; logger !== undefined && at-- && limit;) {
    if (table.origins[rows[at]!]!.logger !== logger) continue;
    limit--;
    const { data } = table.record(rows[at]!);
    if (isObject(data)) found.push([rows[at]!, data]);
  }
  return found;
}

/** The vitals of the latest session among `rows` that has any. */
export function vitalsOf(table: RecordTable, rows: Uint32Array): Vital[] {
  const found = latestData(table, rows, 'capture.vitals', MAX_VITAL_RECORDS);
  const sessionOf = (index: number): number => table.origins[index]!.session;
  const ofSession = found.filter(([index]) => sessionOf(index) === sessionOf(found[0]![0]));
  return VITAL_NAMES.flatMap((name) => {
    const [index = 0, data] = ofSession.find(([, vital]) => vital.name === name) ?? [];
    if (typeof data?.value !== 'number') return [];
    return { index, name, value: data.value, rating: asText(data.rating) };
  });
}

/** How many records were dropped, by reason, as the notices among `rows` tell. */
export function dropsOf(table: RecordTable, rows: Uint32Array): Map<string, number> {
  const drops = new Map<string, number>();
  for (const [, { reason, dropped }] of latestData(table, rows, NOTICE_LOGGER, MAX_NOTICES)) {
    if (typeof dropped !== 'number') continue;
    drops.set(asText(reason), (drops.get(asText(reason)) ?? 0) + dropped);
  }
  return drops;
}
