import { asText } from '../../reading/json-values.js';
import { recordTest } from '../../reading/query/conditions.js';
import type { LogRecord } from '../../record/record.js';
import type { Search } from './archive.js';
import { errorGroupOf } from './error-kind.js';

/** The whole search as a test of one record. Every back end must agree with it. */
export function searchTest(search: Search): (record: LogRecord) => boolean {
  const meetsConditions = recordTest(search);
  const { error } = search;
  return (record) =>
    meetsConditions(record) && (error === undefined || errorGroupOf(record) === error);
}

/** The release that logged the record, or nothing. A sender may have put anything in `app`. */
export function versionOf({ app }: LogRecord): string {
  return typeof app?.version === 'string' ? app.version : '';
}

/** The MDC's keys and values, as a search compares them. */
export function mdcPairsOf({ mdc }: LogRecord): [key: string, value: string][] {
  return Object.entries(mdc ?? {}).map(([key, value]) => [key, asText(value)]);
}
