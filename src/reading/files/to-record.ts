import { asText, type Fields, isObject, parseObject } from '../json-values.js';
import type { ReadRecord } from '../read-record.js';

/**
 * A line in the wire format as a record whose fields have the right types, or undefined if it is
 * none. A record needs a time and a message; a file that was edited may lack the rest.
 */
export function toRecord(line: string): ReadRecord | undefined {
  const fields = parseObject(line);
  return fields && asRecord(fields);
}

/** The same for a line that is parsed already. Changes the object that it is given. */
export function asRecord(record: Fields): ReadRecord | undefined {
  const { time } = record;
  if (typeof time === 'number') record.time = new Date(time).toJSON();
  if (typeof record.time !== 'string' || !/^[+-]?\d{4,6}-\d\d-\d\d/.test(record.time)) return;
  if (Number.isNaN(Date.parse(record.time)) || record.message === undefined) return;
  record.id = asText(record.id);
  record.level = asText(record.level ?? 'INFO').trim();
  record.logger = asText(record.logger);
  record.message = asText(record.message);
  record.session = asText(record.session);
  if (record.ndc !== undefined) record.ndc = asText(record.ndc ?? '');
  if (record.mdc !== undefined && !isObject(record.mdc)) {
    record.mdc = record.mdc === null ? undefined : { mdc: record.mdc };
  }
  if (record.thread !== undefined) record.thread = asText(record.thread);
  if (record.source !== undefined) record.source = asText(record.source);
  if (record.levelValue !== undefined && typeof record.levelValue !== 'number') {
    delete record.levelValue;
  }
  return record as unknown as ReadRecord;
}
